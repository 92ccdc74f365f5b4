#include "asset/codecs.hpp"
#include "asset/dds_formats.hpp"
#include "asset/texels.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace dds {
namespace {

struct DdsHeader {
    uint32_t magic, size, flags, height, width, pitch, depth, levels;
    std::array<uint32_t, 11> reserved;
    PixelFormat format;
    uint32_t caps, caps2, caps3, caps4, reserved2;
};
static_assert(sizeof(DdsHeader) == 128);

struct Dx10Header {
    uint32_t format, dimension, flags, arraySize, flags2;
};

// DdsHeader::caps2
constexpr uint32_t isCube = 0x200;
constexpr uint32_t allFaces = 0xFC00;
constexpr uint32_t isVolume = 0x200000;
// Dx10Header
constexpr uint32_t dimension1d = 2;
constexpr uint32_t dimension3d = 4;
constexpr uint32_t dx10Cube = 0x4;

template <class T>
T take(Bytes& rest, const Location& at) {
    if (rest.size() < sizeof(T))
        fail(at, "the DDS file is damaged: its header is cut short");
    const auto value = loadAt<T>(rest.data());
    rest = rest.subspan(sizeof(T));
    return value;
}

using Palette = std::array<std::array<uint8_t, 4>, 256>;

struct Layout {
    Image shape;
    Encoding encoding;
    Palette palette;
};

/// Leaves `rest` at the texels.
Layout readHeaders(Bytes& rest, const Location& at) {
    const auto header = take<DdsHeader>(rest, at);
    if (std::memcmp(&header.magic, "DDS ", 4) != 0)
        fail(at, "this is not a DDS file");
    Image shape{
        .width = header.width, .height = header.height, .levels = std::max(header.levels, 1U)};
    Encoding encoding;
    bool volume = header.caps2 & isVolume;
    uint64_t elements = 1;

    if (header.format.hasDx10Header()) {
        const auto dx10 = take<Dx10Header>(rest, at);
        encoding = dxgiEncoding(dx10.format, at);
        shape.height = dx10.dimension == dimension1d ? 1 : shape.height;
        volume = dx10.dimension == dimension3d;
        shape.cube = dx10.flags & dx10Cube;
        elements = std::max(dx10.arraySize, 1U);
    } else {
        encoding = legacyEncoding(header.format, at);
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
    return {shape, encoding,
            encoding.storage == Storage::Indexed ? take<Palette>(rest, at) : Palette()};
}

float readField(const Encoding& encoding, uint64_t word, int channel) {
    const uint64_t mask = encoding.masks[channel];
    const auto largest = static_cast<float>(mask >> std::countr_zero(mask));
    const auto value = static_cast<float>((word & mask) >> std::countr_zero(mask));
    const float withSign = value > largest / 2 ? value - largest - 1 : value;
    const bool plain = encoding.unsignedChannels >> channel & 1 ||
                       (encoding.storage == Storage::XrBias && channel == 3);
    switch (plain ? Storage::Unorm : encoding.storage) {
    case Storage::Snorm: return std::max(withSign / std::max((largest - 1) / 2, 1.0F), -1.0F);
    case Storage::Uint: return value;
    case Storage::Sint: return withSign;
    case Storage::SharedExponent: return std::ldexp(value, static_cast<int>(word >> 27) - 24);
    case Storage::XrBias: return (value - 384) / 510;
    default: return value / largest;
    }
}

Vec4 readTexel(const Layout& layout, const std::byte* row, size_t x) {
    const Encoding& encoding = layout.encoding;
    const bool pairs = encoding.storage == Storage::Pairs;
    uint64_t word = 0;
    std::memcpy(&word, row + (pairs ? x / 2 : x) * encoding.storedBytes, encoding.storedBytes);
    Vec4 texel(0, 0, 0, 1);
    for (int c = 0; c < 4; ++c)
        if (encoding.masks[c] != 0)
            texel[c] = readField(encoding, word, c);
    if (pairs)
        return {texel.r, x % 2 == 0 ? texel.g : texel.a, texel.b, 1};
    if (encoding.storage != Storage::Indexed)
        return texel;
    const auto& entry = layout.palette[word & 0xFF];
    const Vec4 color = Vec4(entry[0], entry[1], entry[2], entry[3]) / 255.0F;
    return {Vec3(color), encoding.masks[3] != 0 ? texel.a : color.a};
}

/// Copies bits, since a float cannot hold every integer. A missing alpha is 1.
void copyWords(const Encoding& encoding, Bytes source, uint8_t* target) {
    const FormatInfo& info = infoOf(encoding.format);
    const uint32_t one = info.kind == FormatClass::Float ? std::bit_cast<uint32_t>(1.0F) : 1;
    for (size_t at = 0; at < source.size(); at += encoding.storedBytes, target += info.bytes) {
        std::array<uint32_t, 4> words = {0, 0, 0, one};
        std::memcpy(words.data(), &source[at], encoding.storedBytes);
        std::memcpy(target, words.data(), info.bytes);
    }
}

size_t storedRowSize(const Encoding& encoding, size_t width) {
    return (encoding.storage == Storage::Pairs ? (width + 1) / 2 : width) * encoding.storedBytes;
}

void convertSurface(const Layout& layout, size_t width, Bytes source, uint8_t* target) {
    const Encoding& encoding = layout.encoding;
    if (encoding.storage == Storage::Same) {
        std::memcpy(target, source.data(), source.size());
    } else if (encoding.storage == Storage::Words) {
        copyWords(encoding, source, target);
    } else {
        std::vector<Vec4> row(width);
        for (size_t at = 0; at < source.size(); at += storedRowSize(encoding, width)) {
            for (size_t x = 0; x < width; ++x)
                row[x] = readTexel(layout, &source[at], x);
            packTexels(encoding.format, row, target);
            target += width * infoOf(encoding.format).bytes;
        }
    }
}

/// Of one level of one layer, in the file.
size_t storedSize(const Layout& layout, uint32_t level) {
    const Image& shape = layout.shape;
    if (layout.encoding.storage == Storage::Same)
        return shape.levelSize(level) / shape.layers;
    return storedRowSize(layout.encoding, sideAt(shape.width, level)) *
           sideAt(shape.height, level) * sideAt(shape.depth, level);
}

} // namespace
} // namespace dds

Canvas decodeDds(Bytes file, const Location& at) {
    const dds::Layout layout = dds::readHeaders(file, at);
    const Image& shape = layout.shape;
    size_t needed = 0;
    for (uint32_t level = 0; level < shape.levels; ++level)
        needed += dds::storedSize(layout, level) * shape.layers;
    if (file.size() < needed)
        fail(at, "the DDS file is cut short: it has {} bytes of texels and needs {}", file.size(),
             needed);

    // The file has each layer with all its levels; we keep each level with all its layers.
    Canvas canvas(shape, at);
    for (uint32_t layer = 0; layer < shape.layers; ++layer) {
        for (uint32_t level = 0; level < shape.levels; ++level) {
            const size_t size = shape.levelSize(level) / shape.layers;
            const size_t stored = dds::storedSize(layout, level);
            dds::convertSurface(layout, sideAt(shape.width, level), file.first(stored),
                                canvas.level(level) + layer * size);
            file = file.subspan(stored);
        }
    }
    return canvas;
}

} // namespace fxlab
