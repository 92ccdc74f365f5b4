#pragma once

#include "app/explain.hpp"

/// What the fixed stages between the shaders do with primitives, worked out on the CPU.
namespace fxlab {

/// How a topology takes primitives from a run of vertices.
struct Assembly {
    uint32_t size = 3;             ///< Vertices that one needs.
    uint32_t step = 3;             ///< From one's first vertex to the next one's.
    std::vector<uint32_t> corners; ///< Those of them that are drawn, without their neighbours.
    bool alternates = false;       ///< Every second one turns the other way.

    /// Not for patches.
    Primitive shape() const { return static_cast<Primitive>(corners.size() - 1); }
    uint32_t primitivesIn(uint32_t vertices) const {
        return vertices < size ? 0 : (vertices - size) / step + 1;
    }
};

Assembly assemblyOf(const PipelineDesc& pipeline);

struct PrimitiveFate {
    std::optional<Cause> cause;       ///< NotFinite, OutsideView, BackFacing or ZeroArea.
    ViewSide side = ViewSide::Behind; ///< If it is outside.
    double area = 0;                  ///< Of a triangle, as a share of the viewport.
};

/// Of a point, line or triangle in clip space.
PrimitiveFate fateOf(std::span<const Vec4> corners, const RasterState& raster);

} // namespace fxlab
