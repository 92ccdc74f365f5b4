#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace fxlab {

/// How texels are stored. Baked models store these by name.
enum class Format : uint8_t {
    R8,
    Rg8,
    Rgba8,
    R16,
    Rg16,
    Rgba16,
    Rgb10A2,
    R16F,
    Rg16F,
    Rgba16F,
    R32F,
    Rg32F,
    Rgba32F,
    Rg11B10F,
    R32Uint,
    Rg32Uint,
    Rgba32Uint,
    R32Int,
    Rg32Int,
    Rgba32Int,
    Bc1,
    Bc2,
    Bc3,
    Bc4,
    Bc4Signed,
    Bc5,
    Bc5Signed,
    Bc6,
    Bc6Signed,
    Bc7,
    Depth16,
    Depth32F,
    DepthStencil,
};

enum class FormatClass : uint8_t { Unorm, Float, Uint, Int, Compressed, Depth };

struct FormatInfo {
    Format format;
    std::string_view name; ///< As scenes spell it: "rgba8", "r32f", "r32ui", "r32i", "rg11b10f",
                           ///< "bc1", "d16", "d32f", "d24s8".
    FormatClass kind;
    uint32_t channels;
    uint32_t bytes; ///< Of a texel, or of a 4x4 block if compressed.
};

std::span<const FormatInfo> allFormats();
const FormatInfo& infoOf(Format format);

} // namespace fxlab
