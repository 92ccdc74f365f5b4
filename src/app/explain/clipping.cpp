#include "app/explain/clipping.hpp"

#include <glm/ext/vector_double4.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

using ClipPoint = glm::dvec4;

/// Not negative on the side of the plane that the view is on.
double distanceWithin(ViewSide side, const ClipPoint& p) {
    switch (side) {
    case ViewSide::Behind: return p.w - 1e-30;
    case ViewSide::Left: return p.w + p.x;
    case ViewSide::Right: return p.w - p.x;
    case ViewSide::Below: return p.w + p.y;
    case ViewSide::Above: return p.w - p.y;
    case ViewSide::Near: return p.z;
    case ViewSide::Far: break;
    }
    return p.w - p.z;
}

/// One step of Sutherland and Hodgman's clipping. It serves for a line and a point as well.
void clipToSide(std::vector<ClipPoint>& polygon, ViewSide side) {
    const auto isWithin = [&](const ClipPoint& p) { return distanceWithin(side, p) >= 0; };
    if (std::all_of(polygon.begin(), polygon.end(), isWithin))
        return;
    std::vector<ClipPoint> kept;
    for (size_t i = 0; i < polygon.size(); ++i) {
        const ClipPoint& from = polygon[i];
        const ClipPoint& to = polygon[(i + 1) % polygon.size()];
        if (isWithin(from))
            kept.push_back(from);
        if (isWithin(from) != isWithin(to)) {
            const double start = distanceWithin(side, from);
            kept.push_back(from + (to - from) * (start / (start - distanceWithin(side, to))));
        }
    }
    polygon = std::move(kept);
}

/// Its sign is that of the area on the screen, also for a triangle that crosses w = 0.
double orientationOf(const ClipPoint& a, const ClipPoint& b, const ClipPoint& c) {
    return a.x * (b.y * c.w - c.y * b.w) - b.x * (a.y * c.w - c.y * a.w) +
           c.x * (a.y * b.w - b.y * a.w);
}

double shareOfViewport(std::span<const ClipPoint> polygon) {
    double twice = 0;
    for (size_t i = 0; i < polygon.size(); ++i) {
        const ClipPoint& a = polygon[i];
        const ClipPoint& b = polygon[(i + 1) % polygon.size()];
        if (a.w > 0 && b.w > 0)
            twice += (a.x * b.y - b.x * a.y) / (a.w * b.w);
    }
    return std::abs(twice) / 8;
}

} // namespace

Assembly assemblyOf(const PipelineDesc& pipeline) {
    switch (pipeline.topology) {
    case Topology::Points: return {1, 1, {0}};
    case Topology::Lines: return {2, 2, {0, 1}};
    case Topology::LineStrip: return {2, 1, {0, 1}};
    case Topology::Triangles: return {3, 3, {0, 1, 2}};
    case Topology::TriangleStrip: return {3, 1, {0, 1, 2}, true};
    case Topology::LinesAdjacency: return {4, 4, {1, 2}};
    case Topology::LineStripAdjacency: return {4, 1, {1, 2}};
    case Topology::TrianglesAdjacency: return {6, 6, {0, 2, 4}};
    case Topology::TriangleStripAdjacency: return {6, 2, {0, 2, 4}, true};
    case Topology::Patches: break;
    }
    const uint32_t points = std::max(pipeline.program->find(Stage::Hull)->inputControlPoints, 1U);
    return {points, points, {}};
}

PrimitiveFate fateOf(std::span<const Vec4> corners, const RasterState& raster) {
    const auto isFinite = [](const Vec4& p) {
        return std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z) && std::isfinite(p.w);
    };
    if (!std::all_of(corners.begin(), corners.end(), isFinite))
        return {Cause::NotFinite};
    // What a matrix of zeros gives. It has no place, within the view or outside.
    if (std::all_of(corners.begin(), corners.end(), [](const Vec4& p) { return p == Vec4(0); }))
        return {Cause::ZeroArea};

    std::vector<ClipPoint> polygon(corners.begin(), corners.end());
    for (const ViewSide side : {ViewSide::Behind, ViewSide::Left, ViewSide::Right, ViewSide::Below,
                                ViewSide::Above, ViewSide::Near, ViewSide::Far}) {
        if (raster.depthClip || (side != ViewSide::Near && side != ViewSide::Far))
            clipToSide(polygon, side);
        if (polygon.empty())
            return {Cause::OutsideView, side};
    }
    if (corners.size() < 3)
        return {};
    const double orientation = orientationOf(corners[0], corners[1], corners[2]);
    if (orientation == 0)
        return {Cause::ZeroArea};
    const bool front = (orientation > 0) == raster.frontCounterClockwise;
    const bool culled = raster.cull == (front ? Cull::Front : Cull::Back);
    return {culled ? std::optional(Cause::BackFacing) : std::nullopt, {}, shareOfViewport(polygon)};
}

} // namespace fxlab
