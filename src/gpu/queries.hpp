#pragma once

#include "gpu/commands.hpp"
#include "gpu/renderer.hpp"

namespace fxlab::gpu {

/// Times the passes of one frame and counts their work, as far as the device can.
class PassQueries {
public:
    PassQueries(const Context& context, Commands& commands, uint32_t passes);

    void begin(uint32_t pass);
    void end(uint32_t pass);
    /// For a pass that began and ended, once the frame has finished.
    void read(uint32_t pass, PassStats& stats) const;

private:
    const Context& context_;
    Commands& commands_;
    OwnedQueryPool times_;
    OwnedQueryPool counts_;
};

/// An occlusion query for each draw that is recorded in one frame.
class SampleQueries {
public:
    SampleQueries(const Context& context, Commands& commands, const FramePlan& plan);

    void begin(VkCommandBuffer buffer);
    void end(VkCommandBuffer buffer);
    /// Fills PassStats::samples, once the frame has finished.
    void read(std::span<PassStats> stats) const;

private:
    const Context& context_;
    const FramePlan& plan_;
    OwnedQueryPool pool_;
    uint32_t used_ = 0;
};

} // namespace fxlab::gpu
