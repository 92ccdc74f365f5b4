#include "frame/cull/coverage_buffer.hpp"

#include <glm/common.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

constexpr int tileSide = 8;
/// A surface must be this much behind another to count as hidden, since depth buffers round.
constexpr float depthMargin = 1.002F;

/// a x + b y + c
struct Plane {
    float a, b, c;

    /// The least and the greatest value over a tile, and a pixel around it.
    float least(int column, int row) const { return atMiddle(column, row) - reach(); }
    float greatest(int column, int row) const { return atMiddle(column, row) + reach(); }

private:
    float atMiddle(int column, int row) const {
        return (a * (static_cast<float>(column) + 0.5F) + b * (static_cast<float>(row) + 0.5F)) *
                   tileSide +
               c;
    }
    float reach() const { return (std::abs(a) + std::abs(b)) * (tileSide / 2.0F + 1); }
};

float doubleArea(const ScreenTriangle& t) {
    return (t[1].x - t[0].x) * (t[2].y - t[0].y) - (t[2].x - t[0].x) * (t[1].y - t[0].y);
}

Plane depthPlane(const ScreenTriangle& t, float area) {
    const Vec3 u = t[1] - t[0];
    const Vec3 v = t[2] - t[0];
    const float a = (u.z * v.y - v.z * u.y) / area;
    const float b = (v.z * u.x - u.z * v.x) / area;
    return {a, b, t[0].z - a * t[0].x - b * t[0].y};
}

/// Positive on the side where the triangle is.
Plane edgePlane(const Vec3& from, const Vec3& to, float area) {
    const float side = area > 0 ? 1.0F : -1.0F;
    const float a = (from.y - to.y) * side;
    const float b = (to.x - from.x) * side;
    return {a, b, -a * from.x - b * from.y};
}

Bounds boxOf(const ScreenTriangle& t) {
    return {glm::min(glm::min(t[0], t[1]), t[2]), glm::max(glm::max(t[0], t[1]), t[2])};
}

/// The first pixel whose centre is at or after a coordinate, from 0 to `count`.
int firstPixelFrom(float coordinate, int count) {
    const float bounded = std::clamp(coordinate - 0.5F, 0.0F, static_cast<float>(count));
    const int whole = static_cast<int>(bounded);
    return whole + (static_cast<float>(whole) < bounded);
}

/// Always taken from its upper end, so that the two triangles at an edge agree on it exactly.
struct Edge {
    Edge(const Vec3& upper, const Vec3& lower)
        : x(upper.x), y(upper.y),
          slope(lower.y > upper.y ? (lower.x - upper.x) / (lower.y - upper.y) : 0) {}

    float at(float height) const { return x + (height - y) * slope; }

    float x, y, slope;
};

/// The bits from `first` up to `end`, of those of one line of a tile.
uint64_t lineMask(int first, int end) {
    return (uint64_t{1} << std::clamp(end, 0, tileSide)) -
           (uint64_t{1} << std::clamp(first, 0, tileSide));
}

} // namespace

CoverageBuffer::CoverageBuffer(uint32_t width, uint32_t height, uint32_t strip, uint32_t strips)
    : width_(static_cast<int>(width)), height_(static_cast<int>(height)),
      columns_((width_ + tileSide - 1) / tileSide),
      firstColumn_(static_cast<int>(columns_ * strip / strips)),
      endColumn_(static_cast<int>(columns_ * (strip + 1) / strips)),
      tiles_(static_cast<size_t>(columns_) * ((height_ + tileSide - 1) / tileSide)) {}

void CoverageBuffer::cover(int column, int row, uint64_t mask, float depth) {
    Tile& tile = tiles_[row * columns_ + column];
    // What lies beyond the viewport needs no covering.
    uint64_t needed = ~uint64_t{0};
    if (const int across = width_ - column * tileSide; across < tileSide)
        needed = lineMask(0, across) * 0x0101010101010101;
    if (const int down = height_ - row * tileSide; down < tileSide)
        needed &= (uint64_t{1} << down * tileSide) - 1;
    if (mask == needed) {
        tile.depth = depth;
        tile.partial = tile.partialDepth > depth ? tile.partial : 0;
        return;
    }
    // A much nearer triangle starts a new surface; keeping the old one would hold the tile back.
    if (tile.partial == 0 || depth - tile.partialDepth > tile.partialDepth - tile.depth) {
        tile.partial = 0;
        tile.partialDepth = depth;
    }
    tile.partial |= mask;
    tile.partialDepth = std::min(tile.partialDepth, depth);
    if (tile.partial == needed)
        tile = {tile.partialDepth};
}

void CoverageBuffer::add(const ScreenTriangle& triangle) {
    const float area = doubleArea(triangle);
    if (area == 0)
        return;
    ScreenTriangle t = triangle;
    for (const int i : {0, 1, 0})
        if (t[i].y > t[i + 1].y)
            std::swap(t[i], t[i + 1]);
    const Plane depth = depthPlane(triangle, area);
    const float farthest = std::min({t[0].z, t[1].z, t[2].z});
    const Edge tall(t[0], t[2]);
    const Edge upper(t[0], t[1]);
    const Edge lower(t[1], t[2]);

    const int end = firstPixelFrom(t[2].y, height_);
    for (int y = firstPixelFrom(t[0].y, height_); y < end;) {
        const int row = y / tileSide;
        const int firstLine = y % tileSide;
        std::array<int, tileSide> starts{};
        std::array<int, tileSide> ends{};
        int left = width_;
        int right = 0;
        int line = firstLine;
        for (; line < tileSide && y < end; ++line, ++y) {
            const float centre = static_cast<float>(y) + 0.5F;
            const int one = firstPixelFrom(tall.at(centre), width_);
            const int other = firstPixelFrom((centre < t[1].y ? upper : lower).at(centre), width_);
            left = std::min(left, starts[line] = std::min(one, other));
            right = std::max(right, ends[line] = std::max(one, other));
        }
        const int innerLeft = *std::max_element(starts.begin(), starts.end());
        const int innerRight = *std::min_element(ends.begin(), ends.end());
        right = std::min(right, endColumn_ * tileSide);
        for (int column = std::max(left / tileSide, firstColumn_); column * tileSide < right;
             ++column) {
            const float least = std::max(depth.least(column, row), farthest);
            if (least <= tiles_[row * columns_ + column].depth)
                continue;
            const int x = column * tileSide;
            const bool whole = x >= innerLeft && x + tileSide <= innerRight;
            uint64_t mask = whole ? ~uint64_t{0} : 0;
            for (int i = firstLine; i < line && !whole; ++i)
                mask |= lineMask(starts[i] - x, ends[i] - x) << i * tileSide;
            if (mask != 0)
                cover(column, row, mask, least);
        }
    }
}

CoverageBuffer::TileRange CoverageBuffer::tilesAround(const Bounds& screenBox) const {
    const auto tile = [](float coordinate, int count) {
        return static_cast<int>(std::clamp(coordinate, 0.0F, static_cast<float>(count - 1))) /
               tileSide;
    };
    return {std::max(tile(screenBox.min.x - 1, width_), firstColumn_),
            tile(screenBox.min.y - 1, height_),
            std::min(tile(screenBox.max.x + 1, width_), endColumn_ - 1),
            tile(screenBox.max.y + 1, height_)};
}

bool CoverageBuffer::hides(const Bounds& screenBox) const {
    const TileRange range = tilesAround(screenBox);
    const float nearest = screenBox.max.z * depthMargin;
    for (int row = range.top; row <= range.bottom; ++row)
        for (int column = range.left; column <= range.right; ++column)
            if (tiles_[row * columns_ + column].depth <= nearest)
                return false;
    return true;
}

bool CoverageBuffer::hides(const ScreenTriangle& triangle) const {
    const Bounds box = boxOf(triangle);
    if (hides(box))
        return true;
    // For a small triangle, its box says nearly all. For a sliver, its planes cannot be trusted.
    const float area = doubleArea(triangle);
    if (std::abs(area) < tileSide * tileSide)
        return false;
    const Plane depth = depthPlane(triangle, area);
    const std::array edges = {edgePlane(triangle[0], triangle[1], area),
                              edgePlane(triangle[1], triangle[2], area),
                              edgePlane(triangle[2], triangle[0], area)};
    const TileRange range = tilesAround(box);
    for (int row = range.top; row <= range.bottom; ++row)
        for (int column = range.left; column <= range.right; ++column)
            if (tiles_[row * columns_ + column].depth <=
                    std::min(depth.greatest(column, row), box.max.z) * depthMargin &&
                std::all_of(edges.begin(), edges.end(),
                            [&](const Plane& edge) { return edge.greatest(column, row) >= 0; }))
                return false;
    return true;
}

} // namespace fxlab
