#include "asset/dds_formats.hpp"

#include <algorithm>
#include <bit>

namespace fxlab::dds {
namespace {

// PixelFormat::flags
constexpr uint32_t hasAlpha = 0x1;
constexpr uint32_t alphaOnly = 0x2;
constexpr uint32_t hasFourCc = 0x4;
constexpr uint32_t hasPalette = 0x20;
constexpr uint32_t anyPalette = 0x1838; ///< Of 1, 2, 4 or 8 bits.
constexpr uint32_t hasRgb = 0x40;
constexpr uint32_t hasYuv = 0x200;
constexpr uint32_t hasLuminance = 0x20000;
constexpr uint32_t bumpLuminance = 0x40000;
constexpr uint32_t bumpDuDv = 0x80000;

struct KnownFormat {
    uint32_t code;
    Encoding encoding;
};

constexpr uint32_t fourCc(std::string_view name) {
    return name[0] | name[1] << 8 | name[2] << 16 | name[3] << 24;
}

using enum Format;
using enum Storage;

constexpr Encoding masked(uint32_t bytes, const Masks& masks, bool srgb = false) {
    return {Rgba8, srgb, Unorm, bytes, masks};
}

/// Channels of equal width, red first. Halves are finer than 8 signed bits, but not than 16.
constexpr Encoding widened(Storage storage, uint32_t channels, uint32_t bits) {
    using Formats = std::array<Format, 3>;
    const Formats formats = storage == Uint   ? Formats{R32Uint, Rg32Uint, Rgba32Uint}
                            : storage == Sint ? Formats{R32Int, Rg32Int, Rgba32Int}
                            : bits == 8       ? Formats{R16F, Rg16F, Rgba16F}
                                              : Formats{R32F, Rg32F, Rgba32F};
    Encoding encoding{formats[channels / 2], false, storage, channels * bits / 8};
    for (uint32_t c = 0; c < channels; ++c)
        encoding.masks[c] = ((uint64_t{1} << bits) - 1) << (c * bits);
    return encoding;
}

constexpr Masks bgra = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
constexpr Masks bgrx = {0xFF0000, 0xFF00, 0xFF, 0};
constexpr Masks rgb10A2 = {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000};
constexpr Encoding rgbg = {Rgba8, false, Pairs, 4, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}};
constexpr Encoding grgb = {Rgba8, false, Pairs, 4, {0xFF00, 0xFF, 0xFF000000, 0xFF0000}};
constexpr Encoding depth32 = {R32F, false, Words, 8};
constexpr Encoding depth24 = {R32F, false, Unorm, 4, {0xFFFFFF}};

// clang-format off
/// By DXGI_FORMAT. Typeless formats are read as their plain kin, and stencil is left out.
constexpr auto dxgiFormats = std::to_array<KnownFormat>({
    {1, {Rgba32F}}, {2, {Rgba32F}}, {3, {Rgba32Uint}}, {4, {Rgba32Int}},
    {5, {Rgba32F, false, Words, 12}},    {6, {Rgba32F, false, Words, 12}},
    {7, {Rgba32Uint, false, Words, 12}}, {8, {Rgba32Int, false, Words, 12}},
    {9, {Rgba16}}, {10, {Rgba16F}}, {11, {Rgba16}},
    {12, widened(Uint, 4, 16)}, {13, widened(Snorm, 4, 16)}, {14, widened(Sint, 4, 16)},
    {15, {Rg32F}}, {16, {Rg32F}}, {17, {Rg32Uint}}, {18, {Rg32Int}},
    {19, depth32}, {20, depth32}, {21, depth32},
    {23, {Rgb10A2}}, {24, {Rgb10A2}}, {25, {Rgba32Uint, false, Uint, 4, rgb10A2}}, {26, {Rg11B10F}},
    {27, {Rgba8}}, {28, {Rgba8}}, {29, {Rgba8, true}},
    {30, widened(Uint, 4, 8)}, {31, widened(Snorm, 4, 8)}, {32, widened(Sint, 4, 8)},
    {33, {Rg16}}, {34, {Rg16F}}, {35, {Rg16}},
    {36, widened(Uint, 2, 16)}, {37, widened(Snorm, 2, 16)}, {38, widened(Sint, 2, 16)},
    {39, {R32F}}, {40, {R32F}}, {41, {R32F}}, {42, {R32Uint}}, {43, {R32Int}},
    {44, depth24}, {45, depth24}, {46, depth24},
    {48, {Rg8}}, {49, {Rg8}},
    {50, widened(Uint, 2, 8)}, {51, widened(Snorm, 2, 8)}, {52, widened(Sint, 2, 8)},
    {53, {R16}}, {54, {R16F}}, {55, {R16}}, {56, {R16}},
    {57, widened(Uint, 1, 16)}, {58, widened(Snorm, 1, 16)}, {59, widened(Sint, 1, 16)},
    {60, {R8}}, {61, {R8}},
    {62, widened(Uint, 1, 8)}, {63, widened(Snorm, 1, 8)}, {64, widened(Sint, 1, 8)},
    {65, masked(1, {0, 0, 0, 0xFF})},
    {67, {Rgba16F, false, SharedExponent, 4, {0x1FF, 0x3FE00, 0x7FC0000, 0}}},
    {68, rgbg}, {69, grgb},
    {70, {Bc1}}, {71, {Bc1}}, {72, {Bc1, true}},
    {73, {Bc2}}, {74, {Bc2}}, {75, {Bc2, true}},
    {76, {Bc3}}, {77, {Bc3}}, {78, {Bc3, true}},
    {79, {Bc4}}, {80, {Bc4}}, {81, {Bc4Signed}},
    {82, {Bc5}}, {83, {Bc5}}, {84, {Bc5Signed}},
    {85, masked(2, {0xF800, 0x7E0, 0x1F, 0})}, {86, masked(2, {0x7C00, 0x3E0, 0x1F, 0x8000})},
    {87, masked(4, bgra)}, {90, masked(4, bgra)}, {91, masked(4, bgra, true)},
    {88, masked(4, bgrx)}, {92, masked(4, bgrx)}, {93, masked(4, bgrx, true)},
    {89, {Rgba16F, false, XrBias, 4, rgb10A2}},
    {94, {Bc6}}, {95, {Bc6}}, {96, {Bc6Signed}},
    {97, {Bc7}}, {98, {Bc7}}, {99, {Bc7, true}},
    {115, masked(2, {0xF00, 0xF0, 0xF, 0xF000})}, {191, masked(2, {0xF000, 0xF00, 0xF0, 0xF})},
});

/// By four-character code, or by D3DFORMAT in its place.
constexpr auto legacyFormats = std::to_array<KnownFormat>({
    {fourCc("DXT1"), {Bc1}},
    {fourCc("DXT2"), {Bc2}}, {fourCc("DXT3"), {Bc2}},
    {fourCc("DXT4"), {Bc3}}, {fourCc("DXT5"), {Bc3}},
    {fourCc("ATI1"), {Bc4}}, {fourCc("BC4U"), {Bc4}}, {fourCc("BC4S"), {Bc4Signed}},
    {fourCc("ATI2"), {Bc5}}, {fourCc("BC5U"), {Bc5}}, {fourCc("BC5S"), {Bc5Signed}},
    {fourCc("BC6H"), {Bc6}}, {fourCc("BC7L"), {Bc7}}, {fourCc({"BC7\0", 4}), {Bc7}},
    {fourCc("RGBG"), rgbg}, {fourCc("GRGB"), grgb},
    {20, masked(3, bgrx)}, {21, masked(4, bgra)}, {22, masked(4, bgrx)}, {32, {Rgba8}},
    {34, {Rg16}}, {36, {Rgba16}},
    {60, widened(Snorm, 2, 8)}, {63, widened(Snorm, 4, 8)},
    {64, widened(Snorm, 2, 16)}, {110, widened(Snorm, 4, 16)},
    {111, {R16F}}, {112, {Rg16F}}, {113, {Rgba16F}},
    {114, {R32F}}, {115, {Rg32F}}, {116, {Rgba32F}},
});

constexpr auto refusedDxgiNames = std::to_array<std::pair<uint32_t, std::string_view>>({
    {22, "X32_TYPELESS_G8X24_UINT"}, {47, "X24_TYPELESS_G8_UINT"}, {66, "R1_UNORM"},
    {100, "AYUV"}, {101, "Y410"}, {102, "Y416"}, {103, "NV12"}, {104, "P010"}, {105, "P016"},
    {106, "420_OPAQUE"}, {107, "YUY2"}, {108, "Y210"}, {109, "Y216"}, {110, "NV11"},
    {111, "AI44"}, {112, "IA44"}, {113, "P8"}, {114, "A8P8"},
    {130, "P208"}, {131, "V208"}, {132, "V408"},
});
// clang-format on

bool isWide(const Masks& masks) {
    return std::ranges::any_of(masks, [](uint64_t mask) { return std::popcount(mask) > 8; });
}

/// V8U8, Q8W8V8U8, V16U16, A2W10V10U10, L6V5U5 and X8L8V8U8. Luminance and alpha have no sign.
Encoding bumpEncoding(uint32_t flags, uint32_t bytes, const Masks& masks) {
    const bool two = masks[2] == 0 && masks[3] == 0;
    const Format format = isWide(masks) ? (two ? Rg32F : Rgba32F) : (two ? Rg16F : Rgba16F);
    const bool realAlpha = std::popcount(masks[3]) != std::popcount(masks[0]);
    const int unsignedChannels = flags & bumpLuminance ? 0b1100 : realAlpha ? 0b1000 : 0;
    return {format, false, Snorm, bytes, masks, false, static_cast<uint8_t>(unsignedChannels)};
}

Encoding colorEncoding(uint32_t flags, uint32_t bytes, Masks masks) {
    // D3DX wrote the red and blue masks of both 10:10:10:2 formats the wrong way round, and
    // Direct3D's loaders have followed it since.
    if (bytes == 4 && masks[1] == rgb10A2[1] && (masks[0] | masks[2]) == (rgb10A2[0] | rgb10A2[2]))
        std::swap(masks[0], masks[2]);
    if (!(flags & (hasAlpha | alphaOnly)))
        masks[3] = 0;
    if (flags & hasLuminance)
        masks[1] = masks[2] = masks[0];
    else if (!(flags & hasRgb))
        masks[0] = masks[1] = masks[2] = 0;

    if (flags & hasLuminance && masks[3] == 0)
        return {isWide(masks) ? R16 : R8, false, Unorm, bytes, masks, true};
    if (bytes == 4 && masks == Masks{0xFF, 0xFF00, 0xFF0000, 0xFF000000})
        return {Rgba8};
    if (bytes == 4 && masks == Masks{0xFFFF, 0xFFFF0000, 0, 0})
        return {Rg16};
    if (bytes == 4 && masks == Masks{0xFFFFFFFF, 0, 0, 0}) // How D3DX wrote R32F.
        return {R32F};
    return {isWide(masks) ? Rgba16 : Rgba8, false, Unorm, bytes, masks};
}

Encoding maskedEncoding(const PixelFormat& format, const Location& at) {
    const uint32_t flags = format.flags;
    Masks masks;
    std::ranges::copy(format.masks, masks.begin());
    // Some writers count only the luminance of A8L8.
    const bool miscounted = format.bitCount == 8 && flags & hasLuminance && masks[3] == 0xFF00;
    const uint32_t bits = miscounted && flags & hasAlpha ? 16 : format.bitCount;
    const bool wholeBytes = bits > 0 && bits <= 32 && bits % 8 == 0;
    if (flags & hasPalette && (bits == 8 || bits == 16))
        return {Rgba8, false, Indexed, bits / 8, {0xFF, 0, 0, bits == 16 ? 0xFF00U : 0}};
    if (flags & (bumpDuDv | bumpLuminance) && wholeBytes)
        return bumpEncoding(flags, bits / 8, masks);
    if (flags & (hasRgb | hasLuminance | alphaOnly) && !(flags & anyPalette) && wholeBytes)
        return colorEncoding(flags, bits / 8, masks);
    fail(at, "the DDS format of {} with {} bits (flags {:#x}) is not supported",
         flags & hasYuv       ? "YUV"
         : flags & anyPalette ? "a palette"
                              : "masks",
         bits, flags);
}

} // namespace

bool PixelFormat::hasDx10Header() const {
    return flags & hasFourCc && fourCc == dds::fourCc("DX10");
}

Encoding dxgiEncoding(uint32_t format, const Location& at) {
    if (const auto known = std::ranges::find(dxgiFormats, format, &KnownFormat::code);
        known != dxgiFormats.end())
        return known->encoding;
    std::string_view name = format >= 133 && format <= 187 ? "ASTC" : "unknown";
    for (const auto& [code, spelling] : refusedDxgiNames)
        name = code == format ? spelling : name;
    fail(at, "the DDS format DXGI_FORMAT {} is not supported ({})", format, name);
}

Encoding legacyEncoding(const PixelFormat& format, const Location& at) {
    if (!(format.flags & hasFourCc))
        return maskedEncoding(format, at);
    if (const auto known = std::ranges::find(legacyFormats, format.fourCc, &KnownFormat::code);
        known != legacyFormats.end())
        return known->encoding;
    const std::string_view name(reinterpret_cast<const char*>(&format.fourCc), 4);
    if (std::ranges::all_of(name, [](char c) { return c >= ' ' && c <= '~'; }))
        fail(at, "the DDS format '{}' is not supported", name);
    fail(at, "the DDS format D3DFORMAT {} is not supported{}", format.fourCc,
         format.fourCc == 117 ? " (CxV8U8)" : "");
}

} // namespace fxlab::dds
