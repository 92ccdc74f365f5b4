#pragma once

#include "app/explain.hpp"
#include "shader/probe/probes.hpp"

namespace fxlab {

/// One pixel of a depth-stencil buffer, on the CPU. All its samples get a fragment's one depth.
class DepthStencilPixel {
public:
    explicit DepthStencilPixel(float depth = 1) { samples_.fill({depth, 0}); }

    /// Of the first sample that a fragment covers.
    float depthUnder(const FragmentRecord& fragment) const;

    /// Runs the stencil and depth tests with their writes. Gives the one that failed, if no sample
    /// passed both.
    std::optional<Cause> merge(const FragmentRecord& fragment, const PipelineDesc& pipeline);

private:
    struct Sample {
        float depth;
        uint8_t stencil;
    };

    std::array<Sample, 32> samples_{};
};

} // namespace fxlab
