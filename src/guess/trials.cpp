#include "guess/trials.hpp"

#include <glm/common.hpp>
#include <glm/matrix.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

namespace fxlab::guess {

Verdict judge(const Image& color, const Vec4& background) {
    const Image bytes = color.format == Format::Rgba8 ? color : convertImage(color, Format::Rgba8);
    const auto* texels = reinterpret_cast<const uint8_t*>(bytes.data.data());
    std::array<int, 3> clear{};
    for (int c = 0; c < 3; ++c)
        clear[c] = static_cast<int>(std::lround(background[c] * 255));
    std::array<int, 3> low = {255, 255, 255};
    std::array<int, 3> high = {0, 0, 0};
    std::map<int, float> histogram;
    float drawn = 0;
    float white = 0;
    float black = 0;
    float light = 0;
    const size_t count = size_t{bytes.width} * bytes.height;
    for (size_t i = 0; i < count; ++i) {
        const int r = texels[4 * i];
        const int g = texels[4 * i + 1];
        const int b = texels[4 * i + 2];
        if (std::abs(r - clear[0]) <= 1 && std::abs(g - clear[1]) <= 1 &&
            std::abs(b - clear[2]) <= 1)
            continue;
        low = {std::min(low[0], r), std::min(low[1], g), std::min(low[2], b)};
        high = {std::max(high[0], r), std::max(high[1], g), std::max(high[2], b)};
        ++histogram[(r >> 4) << 8 | (g >> 4) << 4 | b >> 4];
        ++drawn;
        white += static_cast<float>(std::max({r, g, b}) >= 253);
        light += static_cast<float>(std::max({r, g, b})) / 255;
        black += static_cast<float>(std::max({r, g, b}) <= 12);
    }
    if (drawn == 0)
        return {};
    float entropy = 0;
    for (const auto& [bin, pixels] : histogram)
        entropy -= pixels / drawn * std::log2(pixels / drawn);
    Verdict verdict{drawn / static_cast<float>(count), white / drawn, light / drawn};
    for (size_t c = 0; c < 3; ++c)
        verdict.spread = std::max(verdict.spread, static_cast<float>(high[c] - low[c]) / 255);
    verdict.score = (entropy + 0.4F) * (1 - (0.4F * white + 0.6F * black) / drawn) *
                    std::min(verdict.coverage / 0.04F, 1.0F) * (0.6F + 0.6F * verdict.coverage);
    return verdict;
}

Sighting sight(const Image& depth, const View& view) {
    const Mat4 unproject = glm::inverse(view.projection * view.view);
    Sighting sighting;
    for (uint32_t y = 0; y < depth.height; ++y) {
        for (uint32_t x = 0; x < depth.width; ++x) {
            const float z = depth.texel(x, y).x;
            if (!(z < 1))
                continue;
            const Vec2 place = (Vec2(x, y) + 0.5F) / Vec2(depth.width, depth.height) * 2.0F - 1.0F;
            const Vec4 point = unproject * Vec4(place.x, -place.y, z, 1);
            sighting.points.push_back(Vec3(point) / point.w);
            sighting.cropped |= x == 0 || y == 0 || x + 1 == depth.width || y + 1 == depth.height;
        }
    }
    return sighting;
}

} // namespace fxlab::guess
