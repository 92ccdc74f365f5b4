#include "scene/stand_ins.hpp"

#include "asset/mips.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace fxlab {
namespace {

/// From 0 to 1, and the same on every machine.
float randomAt(uint32_t x, uint32_t y, uint32_t z) {
    uint32_t bits = x + y * 0x10001U * 257 + z * 0x9E3779B9U;
    for (const uint32_t factor : {0x85EBCA6BU, 0xC2B2AE35U})
        bits = (bits ^ bits >> 15) * factor;
    return static_cast<float>(bits >> 24) / 255;
}

/// `colorAt` takes the column, the row, and the layer or slice.
template <class ColorAt>
Image paint(const Image& shape, bool mips, ColorAt colorAt) {
    Canvas canvas(shape, {});
    uint8_t* next = canvas.level();
    for (uint32_t z = 0; z < shape.layers * shape.depth; ++z) {
        for (uint32_t y = 0; y < shape.height; ++y) {
            for (uint32_t x = 0; x < shape.width; ++x) {
                const Vec4 color = glm::round(colorAt(x, y, z) * 255.0F);
                for (int channel = 0; channel < 4; ++channel)
                    *next++ = static_cast<uint8_t>(color[channel]);
            }
        }
    }
    if (mips)
        generateMips(canvas);
    return canvas.image();
}

/// Random values on a lattice of `cells` across the unit square, joined smoothly.
float tilingNoise(Vec2 place, uint32_t cells) {
    const Vec2 scaled = place * static_cast<float>(cells);
    const Vec2 blend = glm::smoothstep(0.0F, 1.0F, glm::fract(scaled));
    const auto corner = [&](uint32_t right, uint32_t up) {
        return randomAt((static_cast<uint32_t>(scaled.x) + right) % cells,
                        (static_cast<uint32_t>(scaled.y) + up) % cells, cells);
    };
    return glm::mix(glm::mix(corner(0, 0), corner(1, 0), blend.x),
                    glm::mix(corner(0, 1), corner(1, 1), blend.x), blend.y);
}

} // namespace

Image noiseStandIn(bool flip) {
    constexpr uint32_t side = 256;
    return paint({.width = side, .height = side}, true, [&](uint32_t x, uint32_t row, uint32_t) {
        const uint32_t y = flip ? side - 1 - row : row;
        const uint32_t movedX = (x - 37) % side;
        const uint32_t movedY = (y - 17) % side;
        return Vec4(randomAt(x, y, 0), randomAt(movedX, movedY, 0), randomAt(x, y, 1),
                    randomAt(movedX, movedY, 1));
    });
}

Image photoStandIn() {
    constexpr uint32_t side = 256;
    return paint({.width = side, .height = side}, true, [](uint32_t x, uint32_t y, uint32_t) {
        const Vec2 place = Vec2(x, y) / Vec2(side);
        const float light = 0.5F * tilingNoise(place, 4) + 0.3F * tilingNoise(place, 16) +
                            0.2F * tilingNoise(place, 64);
        return glm::mix(Vec4(0.1F, 0.1F, 0.14F, 1), Vec4(1, 0.85F, 0.65F, 1), light);
    });
}

Image skyStandIn() {
    constexpr uint32_t side = 64;
    const Image shape{.cube = true, .width = side, .height = side, .layers = 6};
    return paint(shape, true, [](uint32_t x, uint32_t y, uint32_t face) {
        const Vec2 place = (Vec2(x, y) + 0.5F) / Vec2(side) * 2.0F - 1.0F;
        const float up = face == 2 ? 1 : face == 3 ? -1 : -place.y;
        const float height = up / glm::length(Vec3(place, 1));
        const Vec4 far = height > 0 ? Vec4(0.2F, 0.4F, 0.8F, 1) : Vec4(0.2F, 0.17F, 0.14F, 1);
        return glm::mix(Vec4(0.9F, 0.88F, 0.85F, 1), far, std::sqrt(std::abs(height)));
    });
}

Image volumeStandIn() {
    constexpr uint32_t side = 32;
    return paint({.width = side, .height = side, .depth = side}, true,
                 [](uint32_t x, uint32_t y, uint32_t z) {
                     return Vec4(randomAt(x, y, z), randomAt(x, y, z + side),
                                 randomAt(x, y, z + 2 * side), randomAt(x, y, z + 3 * side));
                 });
}

Image silenceStandIn() {
    return paint({.width = 512, .height = 2}, false,
                 [](uint32_t, uint32_t y, uint32_t) { return Vec4(Vec3(y == 0 ? 0 : 0.5F), 1); });
}

} // namespace fxlab
