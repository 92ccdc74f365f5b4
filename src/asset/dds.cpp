#include "asset/codecs.hpp"
#include "asset/texels.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace fxlab {
namespace {

using Masks = std::array<uint32_t, 4>; ///< Red, green, blue, alpha.

struct DdsHeader {
    uint32_t magic, size, flags, height, width, pitch, depth, levels;
    std::array<uint32_t, 11> reserved;
    uint32_t formatSize, formatFlags, fourCc, bitCount;
    Masks masks;
    uint32_t caps, caps2, caps3, caps4, reserved2;
};
static_assert(sizeof(DdsHeader) == 128);

struct Dx10Header {
    uint32_t format, dimension, flags, arraySize, flags2;
};

// DdsHeader::formatFlags
constexpr uint32_t hasAlpha = 0x1;
constexpr uint32_t alphaOnly = 0x2;
constexpr uint32_t hasFourCc = 0x4;
constexpr uint32_t hasRgb = 0x40;
constexpr uint32_t hasLuminance = 0x20000;
// DdsHeader::caps2
constexpr uint32_t isCube = 0x200;
constexpr uint32_t allFaces = 0xFC00;
constexpr uint32_t isVolume = 0x200000;
// Dx10Header
constexpr uint32_t dimension3d = 4;
constexpr uint32_t dx10Cube = 0x4;

/// How a file's texels become ours: copied, widened from three floats, or picked out by masks.
struct Encoding {
    Format format = Format::Rgba8;
    bool srgb = false;
    uint32_t storedBytes = 0; ///< Of a texel; 0 if they are stored as `format` has them.
    Masks masks{};
    bool grey = false;
};

struct KnownFormat {
    uint32_t code;
    Encoding encoding;
};

constexpr uint32_t fourCc(std::string_view name) {
    return name[0] | name[1] << 8 | name[2] << 16 | name[3] << 24;
}

using enum Format;
constexpr Masks bgra = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
constexpr Masks bgrx = {0xFF0000, 0xFF00, 0xFF, 0};

// clang-format off
/// By DXGI_FORMAT. Typeless formats are read as their plain kin.
constexpr auto dxgiFormats = std::to_array<KnownFormat>({
    {1, {Rgba32F}},  {2, {Rgba32F}},  {3, {Rgba32Uint}}, {4, {Rgba32Int}},
    {6, {Rgba32F, false, 12}},
    {10, {Rgba16F}}, {11, {Rgba16}},
    {16, {Rg32F}},   {17, {Rg32Uint}}, {18, {Rg32Int}},
    {24, {Rgb10A2}}, {26, {Rg11B10F}},
    {27, {Rgba8}},   {28, {Rgba8}},    {29, {Rgba8, true}},
    {34, {Rg16F}},   {35, {Rg16}},
    {40, {R32F}},    {41, {R32F}},     {42, {R32Uint}},   {43, {R32Int}},
    {49, {Rg8}},     {54, {R16F}},     {55, {R16}},       {56, {R16}},       {61, {R8}},
    {65, {Rgba8, false, 1, {0, 0, 0, 0xFF}}},
    {70, {Bc1}}, {71, {Bc1}}, {72, {Bc1, true}},
    {73, {Bc2}}, {74, {Bc2}}, {75, {Bc2, true}},
    {76, {Bc3}}, {77, {Bc3}}, {78, {Bc3, true}},
    {79, {Bc4}}, {80, {Bc4}}, {81, {Bc4Signed}},
    {82, {Bc5}}, {83, {Bc5}}, {84, {Bc5Signed}},
    {85, {Rgba8, false, 2, {0xF800, 0x7E0, 0x1F, 0}}},
    {86, {Rgba8, false, 2, {0x7C00, 0x3E0, 0x1F, 0x8000}}},
    {87, {Rgba8, false, 4, bgra}}, {90, {Rgba8, false, 4, bgra}}, {91, {Rgba8, true, 4, bgra}},
    {88, {Rgba8, false, 4, bgrx}}, {92, {Rgba8, false, 4, bgrx}}, {93, {Rgba8, true, 4, bgrx}},
    {94, {Bc6}}, {95, {Bc6}}, {96, {Bc6Signed}},
    {97, {Bc7}}, {98, {Bc7}}, {99, {Bc7, true}},
    {115, {Rgba8, false, 2, {0xF00, 0xF0, 0xF, 0xF000}}},
});

/// By four-character code, or by D3DFORMAT in its place.
constexpr auto legacyFormats = std::to_array<KnownFormat>({
    {fourCc("DXT1"), {Bc1}},
    {fourCc("DXT2"), {Bc2}}, {fourCc("DXT3"), {Bc2}},
    {fourCc("DXT4"), {Bc3}}, {fourCc("DXT5"), {Bc3}},
    {fourCc("ATI1"), {Bc4}}, {fourCc("BC4U"), {Bc4}}, {fourCc("BC4S"), {Bc4Signed}},
    {fourCc("ATI2"), {Bc5}}, {fourCc("BC5U"), {Bc5}}, {fourCc("BC5S"), {Bc5Signed}},
    {36, {Rgba16}},
    {111, {R16F}}, {112, {Rg16F}}, {113, {Rgba16F}},
    {114, {R32F}}, {115, {Rg32F}}, {116, {Rgba32F}},
});
// clang-format on

std::optional<Encoding> lookUp(std::span<const KnownFormat> table, uint32_t code) {
    for (const KnownFormat& known : table)
        if (known.code == code)
            return known.encoding;
    return std::nullopt;
}

Encoding maskedEncoding(const DdsHeader& header, const Location& at) {
    const uint32_t flags = header.formatFlags;
    const uint32_t bits = header.bitCount;
    if (!(flags & (hasRgb | hasLuminance | alphaOnly)) || bits == 0 || bits > 32 || bits % 8 != 0)
        fail(at, "this DDS pixel format (flags {:#x}, {} bits) is not supported", flags, bits);

    Masks masks = header.masks;
    if (!(flags & (hasAlpha | alphaOnly)))
        masks[3] = 0;
    if (flags & hasLuminance)
        masks[1] = masks[2] = masks[0];
    else if (!(flags & hasRgb))
        masks[0] = masks[1] = masks[2] = 0;

    const bool wide = std::any_of(masks.begin(), masks.end(),
                                  [](uint32_t mask) { return std::popcount(mask) > 8; });
    if (flags & hasLuminance && masks[3] == 0)
        return {wide ? R16 : R8, false, bits / 8, masks, true};
    if (bits == 32 && masks == Masks{0xFF, 0xFF00, 0xFF0000, 0xFF000000})
        return {Rgba8};
    if (bits == 32 && masks == Masks{0xFFFF, 0xFFFF0000, 0, 0})
        return {Rg16};
    return {wide ? Rgba16 : Rgba8, false, bits / 8, masks};
}

Encoding legacyEncoding(const DdsHeader& header, const Location& at) {
    if (!(header.formatFlags & hasFourCc))
        return maskedEncoding(header, at);
    if (const auto known = lookUp(legacyFormats, header.fourCc))
        return *known;
    const std::string_view name(reinterpret_cast<const char*>(&header.fourCc), 4);
    if (std::all_of(name.begin(), name.end(), [](char c) { return c >= ' ' && c <= '~'; }))
        fail(at, "the DDS format '{}' is not supported", name);
    fail(at, "the DDS format D3DFORMAT {} is not supported", header.fourCc);
}

template <class T>
T take(Bytes& rest, const Location& at) {
    if (rest.size() < sizeof(T))
        fail(at, "the DDS file is damaged: its header is cut short");
    const auto value = loadAt<T>(rest.data());
    rest = rest.subspan(sizeof(T));
    return value;
}

struct Layout {
    Image shape;
    Encoding encoding;
};

/// Leaves `rest` at the texels.
Layout readHeaders(Bytes& rest, const Location& at) {
    const auto header = take<DdsHeader>(rest, at);
    if (header.magic != fourCc("DDS "))
        fail(at, "this is not a DDS file");
    Image shape{
        .width = header.width, .height = header.height, .levels = std::max(header.levels, 1U)};
    Encoding encoding;
    bool volume = header.caps2 & isVolume;
    uint64_t elements = 1;

    if (header.formatFlags & hasFourCc && header.fourCc == fourCc("DX10")) {
        const auto dx10 = take<Dx10Header>(rest, at);
        const auto known = lookUp(dxgiFormats, dx10.format);
        if (!known)
            fail(at, "the DDS format DXGI_FORMAT {} is not supported", dx10.format);
        encoding = *known;
        volume = dx10.dimension == dimension3d;
        shape.cube = dx10.flags & dx10Cube;
        elements = std::max(dx10.arraySize, 1U);
    } else {
        encoding = legacyEncoding(header, at);
        shape.cube = header.caps2 & isCube;
        if (shape.cube && (header.caps2 & allFaces) != allFaces)
            fail(at, "the DDS cube lacks some of its six faces");
    }
    shape.format = encoding.format;
    shape.srgb = encoding.srgb;
    shape.grey = encoding.grey;
    shape.depth = volume ? std::max(header.depth, 1U) : 1;
    shape.layers =
        static_cast<uint32_t>(std::min<uint64_t>(elements * (shape.cube ? 6 : 1), UINT32_MAX));
    requireValidShape(shape, at);
    return {shape, encoding};
}

Vec4 readTexel(const Encoding& encoding, const std::byte* source) {
    if (encoding.storedBytes == sizeof(Vec3))
        return {loadAt<Vec3>(source), 1};
    uint32_t word = 0;
    for (uint32_t i = 0; i < encoding.storedBytes; ++i)
        word |= std::to_integer<uint32_t>(source[i]) << (8 * i);
    Vec4 texel(0, 0, 0, 1);
    for (int c = 0; c < 4; ++c)
        if (const uint32_t mask = encoding.masks[c])
            texel[c] = static_cast<float>(word & mask) / static_cast<float>(mask);
    return texel;
}

void convertSurface(const Encoding& encoding, Bytes source, uint8_t* target) {
    if (encoding.storedBytes == 0) {
        std::memcpy(target, source.data(), source.size());
        return;
    }
    const size_t count = source.size() / encoding.storedBytes;
    std::array<Vec4, 256> buffer;
    for (size_t done = 0; done < count; done += buffer.size()) {
        const auto texels = std::span(buffer).first(std::min(buffer.size(), count - done));
        for (size_t i = 0; i < texels.size(); ++i)
            texels[i] = readTexel(encoding, &source[(done + i) * encoding.storedBytes]);
        packTexels(encoding.format, texels, target + done * infoOf(encoding.format).bytes);
    }
}

size_t storedSize(const Encoding& encoding, size_t size) {
    return encoding.storedBytes ? size / infoOf(encoding.format).bytes * encoding.storedBytes
                                : size;
}

} // namespace

Canvas decodeDds(Bytes file, const Location& at) {
    const auto [shape, encoding] = readHeaders(file, at);
    const size_t needed = storedSize(encoding, shape.levelOffset(shape.levels));
    if (file.size() < needed)
        fail(at, "the DDS file is cut short: it has {} bytes of texels and needs {}", file.size(),
             needed);

    // The file has each layer with all its levels; we keep each level with all its layers.
    Canvas canvas(shape, at);
    for (uint32_t layer = 0; layer < shape.layers; ++layer) {
        for (uint32_t level = 0; level < shape.levels; ++level) {
            const size_t size = shape.levelSize(level) / shape.layers;
            const size_t stored = storedSize(encoding, size);
            convertSurface(encoding, file.first(stored), canvas.level(level) + layer * size);
            file = file.subspan(stored);
        }
    }
    return canvas;
}

} // namespace fxlab
