#pragma once

#include "base/math.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace fxlab {

/// Corners in pixels, with 1 / w as z: it is linear across the screen, and greater is nearer.
using ScreenTriangle = std::array<Vec3, 3>;

/// Knows, for each tile of 8x8 pixels, a depth behind which all is hidden. Coverage is sampled at
/// pixel centres as a device does it, so that the triangles of a surface add up to whole tiles.
/// The method is that of Hasselgren, Andersson and Akenine-Möller, "Masked Software Occlusion
/// Culling".
class CoverageBuffer {
public:
    /// It looks after one of `strips` upright strips of the picture, and takes all outside that as
    /// hidden. So what any of the strips does not hide, the picture does not.
    CoverageBuffer(uint32_t width, uint32_t height, uint32_t strip, uint32_t strips);

    void add(const ScreenTriangle& triangle);

    /// These err on the side of "no", by a pixel all round.
    bool hides(const ScreenTriangle& triangle) const;
    bool hides(const Bounds& screenBox) const;

private:
    struct Tile {
        float depth = 0;        ///< Every pixel is covered at least this near.
        float partialDepth = 0; ///< Those of `partial` are, at least this near.
        uint64_t partial = 0;
    };

    /// Tiles, inclusive.
    struct TileRange {
        int left, top, right, bottom;
    };

    TileRange tilesAround(const Bounds& screenBox) const;
    void cover(int column, int row, uint64_t mask, float depth);

    int width_;
    int height_;
    int columns_;
    int firstColumn_; ///< Of the strip.
    int endColumn_;
    std::vector<Tile> tiles_;
};

} // namespace fxlab
