#include "asset/mips.hpp"

#include "asset/texels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace fxlab {
namespace {

/// sRGB bytes to and from linear light in fixed point, finely enough that every byte survives.
struct SrgbTables {
    static constexpr uint32_t one = 16383;
    std::array<uint16_t, 256> toLinear{};
    std::array<uint8_t, one + 1> toByte{};

    SrgbTables() {
        const auto scaled = [](float byte) { return srgbToLinear(byte / 255) * one; };
        size_t filled = 0;
        for (size_t byte = 0; byte < 256; ++byte) {
            const auto value = static_cast<float>(byte);
            toLinear[byte] = static_cast<uint16_t>(std::lround(scaled(value)));
            const float next = scaled(value + 0.5F);
            for (; filled <= one && static_cast<float>(filled) < next; ++filled)
                toByte[filled] = static_cast<uint8_t>(byte);
        }
    }
};

const SrgbTables& srgbTables() {
    static const SrgbTables tables;
    return tables;
}

/// Ties go to the even neighbour, or a chain would brighten level by level.
uint8_t meanOfFour(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    const auto sum = static_cast<uint16_t>(a + b + c + d);
    return static_cast<uint8_t>((sum + 1 + (sum >> 2 & 1)) >> 2);
}

template <size_t Channels>
void halveRow(const uint8_t* upper, const uint8_t* lower, uint8_t* __restrict out, size_t width) {
    for (size_t x = 0; x < width; ++x) {
        for (size_t c = 0; c < Channels; ++c) {
            const size_t left = 2 * x * Channels + c;
            out[x * Channels + c] = meanOfFour(upper[left], upper[left + Channels], lower[left],
                                               lower[left + Channels]);
        }
    }
}

void halveSrgbRow(const uint8_t* upper, const uint8_t* lower, uint8_t* __restrict out,
                  size_t width) {
    const auto& [toLinear, toByte] = srgbTables();
    for (size_t x = 0; x < width; ++x, upper += 8, lower += 8, out += 4) {
        for (size_t c = 0; c < 3; ++c) {
            const uint32_t sum = toLinear[upper[c]] + toLinear[upper[c + 4]] + toLinear[lower[c]] +
                                 toLinear[lower[c + 4]];
            out[c] = toByte[(sum + 2) >> 2];
        }
        out[3] = meanOfFour(upper[3], upper[7], lower[3], lower[7]);
    }
}

/// The common case, in whole numbers. False if the level is not of that kind.
bool halveBytes(Canvas& canvas, uint32_t level) {
    const Image& image = canvas.image();
    const size_t width = sideAt(image.width, level - 1);
    const size_t height = sideAt(image.height, level - 1);
    const bool bytes = image.format == Format::Rgba8 || image.format == Format::R8;
    if (!bytes || image.depth > 1 || width % 2 != 0 || height % 2 != 0)
        return false;

    const size_t channels = infoOf(image.format).channels;
    const auto halve = image.srgb ? halveSrgbRow : channels == 4 ? halveRow<4> : halveRow<1>;
    const size_t pitch = width * channels;
    const uint8_t* source = canvas.level(level - 1);
    uint8_t* target = canvas.level(level);
    for (size_t y = 0; y < height * image.layers; y += 2)
        halve(source + y * pitch, source + (y + 1) * pitch, target + y * pitch / 4, width / 2);
    return true;
}

/// The texels of one axis that a texel of the next level covers, and how much of each.
struct Footprint {
    uint32_t first = 0;
    uint32_t count = 1;
    std::array<float, 3> weights = {1, 0, 0};
};

Footprint footprintOf(uint32_t index, uint32_t sourceSide) {
    if (sourceSide == 1)
        return {};
    if (sourceSide % 2 == 0)
        return {2 * index, 2, {0.5F, 0.5F, 0}};
    const auto share = [&](uint32_t part) {
        return static_cast<float>(part) / static_cast<float>(sourceSide);
    };
    const uint32_t side = sourceSide / 2;
    return {2 * index, 3, {share(side - index), share(side), share(index + 1)}};
}

/// Moves rows between their stored form and the one in which they can be averaged.
struct RowCodec {
    Format format;
    bool srgb;
    bool weighted;

    /// Keeps the plain mean of the colours where nothing is visible.
    static float weightOf(float alpha) { return alpha + 1e-6F; }

    void read(const uint8_t* source, std::span<Vec4> row) const {
        if (srgb) {
            const auto& toLinear = srgbTables().toLinear;
            constexpr Vec4 scale(Vec3(1.0F / SrgbTables::one), 1.0F / 255);
            for (size_t x = 0; x < row.size(); ++x, source += 4)
                row[x] = scale * Vec4(toLinear[source[0]], toLinear[source[1]], toLinear[source[2]],
                                      source[3]);
        } else {
            unpackTexels(format, source, row);
        }
        if (weighted)
            for (Vec4& texel : row)
                texel = Vec4(Vec3(texel) * weightOf(texel.a), texel.a);
    }

    void write(std::span<Vec4> row, uint8_t* target) const {
        if (weighted)
            for (Vec4& texel : row)
                texel = Vec4(Vec3(texel) / weightOf(texel.a), texel.a);
        if (srgb) {
            const auto& toByte = srgbTables().toByte;
            for (Vec4& texel : row) {
                for (int c = 0; c < 3; ++c) {
                    const float scaled = std::min(texel[c], 1.0F) * SrgbTables::one + 0.5F;
                    texel[c] = static_cast<float>(toByte[static_cast<size_t>(scaled)]) / 255;
                }
            }
        }
        packTexels(format, row, target);
    }
};

void addShrunkRow(std::span<const Vec4> row, float weight, std::span<Vec4> sum) {
    for (uint32_t x = 0; x < sum.size(); ++x) {
        const Footprint across = footprintOf(x, static_cast<uint32_t>(row.size()));
        for (uint32_t i = 0; i < across.count; ++i)
            sum[x] += row[across.first + i] * (weight * across.weights[i]);
    }
}

void shrinkLevel(Canvas& canvas, uint32_t level, bool weighted) {
    const Image& image = canvas.image();
    const RowCodec codec{image.format, image.srgb, weighted};
    const uint32_t height = sideAt(image.height, level - 1);
    const uint32_t depth = sideAt(image.depth, level - 1);
    std::vector<Vec4> row(sideAt(image.width, level - 1));
    std::vector<Vec4> sum(sideAt(image.width, level));
    const size_t texelBytes = infoOf(image.format).bytes;
    const uint8_t* source = canvas.level(level - 1);
    uint8_t* target = canvas.level(level);

    for (uint32_t slice = 0; slice < image.layers * sideAt(depth, 1); ++slice) {
        const Footprint deep = image.layers > 1 ? Footprint{slice} : footprintOf(slice, depth);
        for (uint32_t y = 0; y < sideAt(height, 1); ++y, target += sum.size() * texelBytes) {
            const Footprint down = footprintOf(y, height);
            std::fill(sum.begin(), sum.end(), Vec4(0));
            for (uint32_t k = 0; k < deep.count; ++k) {
                for (uint32_t j = 0; j < down.count; ++j) {
                    const size_t line = size_t{deep.first + k} * height + down.first + j;
                    codec.read(source + line * row.size() * texelBytes, row);
                    addShrunkRow(row, deep.weights[k] * down.weights[j], sum);
                }
            }
            codec.write(sum, target);
        }
    }
}

/// Gives each texel with an alpha below `visible` the colour of the coarser level above it.
void spreadColors(Canvas& canvas, uint32_t level, uint32_t visible) {
    const Image& image = canvas.image();
    const uint32_t coarseWidth = sideAt(image.width, level + 1);
    const uint32_t coarseHeight = sideAt(image.height, level + 1);
    const uint8_t* coarse = canvas.level(level + 1);
    uint8_t* texel = canvas.level(level);
    for (uint32_t y = 0; y < sideAt(image.height, level); ++y) {
        const uint8_t* row = coarse + size_t{4} * coarseWidth * std::min(y / 2, coarseHeight - 1);
        for (uint32_t x = 0; x < sideAt(image.width, level); ++x, texel += 4)
            if (texel[3] < visible)
                std::memcpy(texel, row + 4 * std::min(x / 2, coarseWidth - 1), 3);
    }
}

/// For each alpha, the share of a level's texels that have at least that much.
std::array<double, 256> coverageOf(Canvas& canvas, uint32_t level) {
    const size_t count = canvas.image().levelSize(level) / 4;
    const uint8_t* texels = canvas.level(level);
    std::array<uint32_t, 256> counts{};
    for (size_t i = 0; i < count; ++i)
        ++counts[texels[4 * i + 3]];
    std::partial_sum(counts.rbegin(), counts.rend(), counts.rbegin());
    std::array<double, 256> shares{};
    for (size_t alpha = 0; alpha < shares.size(); ++alpha)
        shares[alpha] = counts[alpha] / static_cast<double>(count);
    return shares;
}

/// Scales a level's alpha so that the share that reaches `passing` is nearest to `wanted`.
void restoreCoverage(Canvas& canvas, uint32_t level, int passing, double wanted) {
    const auto coverage = coverageOf(canvas, level);
    const auto cost = [&](int alpha) {
        return std::pair(std::abs(coverage[alpha] - wanted), std::abs(alpha - passing));
    };
    int threshold = passing;
    for (int alpha = 1; alpha < 256; ++alpha)
        if (cost(alpha) < cost(threshold))
            threshold = alpha;

    uint8_t* texels = canvas.level(level);
    const size_t size = canvas.image().levelSize(level);
    for (size_t at = 3; at < size; at += 4)
        texels[at] = static_cast<uint8_t>(std::min(texels[at] * passing / threshold, 255));
}

uint32_t extendToFullChain(Canvas& canvas) {
    const Image& image = canvas.image();
    canvas.setLevels(fullMipCount(image.width, image.height, image.depth));
    return image.levels;
}

} // namespace

void generateMips(Canvas& canvas) {
    const uint32_t levels = extendToFullChain(canvas);
    for (uint32_t level = 1; level < levels; ++level)
        if (!halveBytes(canvas, level))
            shrinkLevel(canvas, level, false);
}

void generateMipsWithOpacity(Canvas& canvas, float cutoff) {
    const uint32_t levels = extendToFullChain(canvas);
    for (uint32_t level = 1; level < levels; ++level)
        shrinkLevel(canvas, level, true);

    // Masks that went through JPEG are never quite zero.
    constexpr int maskNoise = 16;
    const auto passing = static_cast<int>(std::ceil(std::clamp(cutoff, 0.0F, 1.0F) * 255));
    for (uint32_t level = levels - 1; level-- > 0;)
        spreadColors(canvas, level, level == 0 ? std::clamp(passing, 1, maskNoise) : 1);

    if (passing == 0)
        return;
    const double wanted = coverageOf(canvas, 0)[passing];
    for (uint32_t level = 1; level < levels; ++level)
        restoreCoverage(canvas, level, passing, wanted);
}

} // namespace fxlab
