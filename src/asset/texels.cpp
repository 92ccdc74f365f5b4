#include "asset/texels.hpp"

#include "asset/memory.hpp"

#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace fxlab {
namespace {

float fromUnorm(uint32_t bits, uint32_t max) {
    return static_cast<float>(bits & max) / static_cast<float>(max);
}

uint32_t toUnorm(float value, uint32_t max) {
    const double clamped = value > 0 ? std::min(value, 1.0F) : 0;
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and lround is a slow call
    return static_cast<uint32_t>(clamped * max + 0.5);
}

/// The floats of 11 and 10 bits are halves with no sign and `dropped` fewer bits of mantissa.
float fromSmallFloat(uint32_t bits, int dropped) {
    return glm::unpackHalf1x16(static_cast<uint16_t>(bits << dropped & 0x7FFF));
}

uint32_t toSmallFloat(float value, int dropped) {
    constexpr uint32_t largestHalf = 0x7BFF;
    const uint32_t half = value > 0 ? glm::packHalf1x16(value) : 0;
    return std::min(half + (1U << (dropped - 1)), largestHalf) >> dropped;
}

// Each of these converts one stored value, which is a channel or a whole packed texel.

template <class T, uint32_t Max = std::numeric_limits<T>::max()>
struct UnormChannel {
    static float unpack(T bits) { return fromUnorm(bits, Max); }
    static T pack(float value) { return static_cast<T>(toUnorm(value, Max)); }
};

struct HalfChannel {
    static float unpack(uint16_t bits) { return glm::unpackHalf1x16(bits); }
    static uint16_t pack(float value) { return glm::packHalf1x16(value); }
};

struct FloatChannel {
    static float unpack(float value) { return value; }
    static float pack(float value) { return value; }
};

template <class T>
struct WholeChannel {
    static float unpack(T value) { return static_cast<float>(value); }
    static T pack(float value) {
        using Range = std::numeric_limits<T>;
        const double whole = std::isnan(value) ? 0 : std::round(value);
        return static_cast<T>(std::clamp<double>(whole, Range::min(), Range::max()));
    }
};

/// Calls `use` with the converter of a format whose channels are all alike.
template <class Use>
void withChannel(const FormatInfo& info, const Use& use) {
    const uint32_t size = info.bytes / info.channels;
    if (info.kind == FormatClass::Compressed)
        throw std::logic_error("compressed texels cannot be converted");
    if (info.format == Format::DepthStencil)
        use(UnormChannel<uint32_t, 0xFFFFFF>());
    else if (info.kind == FormatClass::Uint)
        use(WholeChannel<uint32_t>());
    else if (info.kind == FormatClass::Int)
        use(WholeChannel<int32_t>());
    else if (size == 4)
        use(FloatChannel());
    else if (info.kind == FormatClass::Float)
        use(HalfChannel());
    else if (size == 2)
        use(UnormChannel<uint16_t>());
    else
        use(UnormChannel<uint8_t>());
}

bool isPacked(Format format) {
    return format == Format::Rgb10A2 || format == Format::Rg11B10F;
}

Vec4 unpackWord(Format format, uint32_t word) {
    if (format == Format::Rgb10A2)
        return {fromUnorm(word, 1023), fromUnorm(word >> 10, 1023), fromUnorm(word >> 20, 1023),
                fromUnorm(word >> 30, 3)};
    return {fromSmallFloat(word, 4), fromSmallFloat(word >> 11, 4), fromSmallFloat(word >> 22, 5),
            1};
}

uint32_t packWord(Format format, const Vec4& texel) {
    if (format == Format::Rgb10A2)
        return toUnorm(texel.r, 1023) | toUnorm(texel.g, 1023) << 10 |
               toUnorm(texel.b, 1023) << 20 | toUnorm(texel.a, 3) << 30;
    return toSmallFloat(texel.r, 4) | toSmallFloat(texel.g, 4) << 11 |
           toSmallFloat(texel.b, 5) << 22;
}

} // namespace

void unpackTexels(Format format, const void* source, std::span<Vec4> texels) {
    const auto* at = static_cast<const uint8_t*>(source);
    if (isPacked(format)) {
        for (size_t i = 0; i < texels.size(); ++i)
            texels[i] = unpackWord(format, loadAt<uint32_t>(at + 4 * i));
        return;
    }
    const auto channels = static_cast<int>(infoOf(format).channels);
    withChannel(infoOf(format), [&]<class Channel>(Channel) {
        using Stored = decltype(Channel::pack(0));
        for (Vec4& texel : texels) {
            texel = {0, 0, 0, 1};
            for (int c = 0; c < channels; ++c, at += sizeof(Stored))
                texel[c] = Channel::unpack(loadAt<Stored>(at));
        }
    });
}

void packTexels(Format format, std::span<const Vec4> texels, void* destination) {
    auto* at = static_cast<uint8_t*>(destination);
    if (isPacked(format)) {
        for (size_t i = 0; i < texels.size(); ++i)
            storeAt(at + 4 * i, packWord(format, texels[i]));
        return;
    }
    const auto channels = static_cast<int>(infoOf(format).channels);
    withChannel(infoOf(format), [&]<class Channel>(Channel) {
        for (const Vec4& texel : texels)
            for (int c = 0; c < channels; ++c, at += sizeof(Channel::pack(0)))
                storeAt(at, Channel::pack(texel[c]));
    });
}

float srgbToLinear(float value) {
    return value <= 0.04045F ? value / 12.92F : std::pow((value + 0.055F) / 1.055F, 2.4F);
}

} // namespace fxlab
