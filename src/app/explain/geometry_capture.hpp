#pragma once

#include "app/explain.hpp"
#include "app/explain/probe_frame.hpp"

namespace fxlab {

struct CapturedGeometry {
    PrimitiveCounts counts;
    std::vector<Vec4> positions; ///< A few, from all over the draw.
    double largestArea = 0;      ///< Of a triangle in view, as a share of the viewport.
    bool clipsByDistance = false;
};

/// Records the primitives that some draws of one setup give to the rasteriser.
class GeometryCapture {
public:
    /// Adds probes that take about `bytes` in all. With `firstOffset`, they have those constants.
    GeometryCapture(ProbeFrame& frame, std::span<const DrawPlace> places, uint32_t bytes,
                    std::optional<uint32_t> firstOffset = {});

    /// Once the frame has run.
    CapturedGeometry read(const ProbeFrame& frame) const;

private:
    struct Part {
        size_t probe = 0;
        Range range;
        uint32_t instances = 1;
    };

    DrawPlace place_;
    Stage last_ = Stage::Vertex; ///< Of the probes. It records the primitives.
    uint64_t assembled_ = 0;
    std::vector<Part> parts_;
};

/// Whether the positions are as one of the projections gives them, where z follows from w. With
/// `asDirections`, as it gives them for vectors whose w is 0.
bool fitProjection(std::span<const Vec4> positions, std::span<const View> views,
                   bool asDirections = false);

} // namespace fxlab
