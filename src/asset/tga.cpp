#include "asset/codecs.hpp"

#include <algorithm>
#include <array>

namespace fxlab {
namespace {

using TgaColor = std::array<uint8_t, 4>; ///< Red first.

struct TgaHeader {
    static constexpr size_t size = 18;
    enum Kind : uint8_t { Mapped = 1, TrueColor = 2, Grey = 3 };

    explicit TgaHeader(const uint8_t* at)
        : idLength(at[0]), hasMap(at[1] == 1), kind(at[2] & 7), runLengths(at[2] & 8),
          huffman(at[2] & 32), firstEntry(loadAt<uint16_t>(at + 3)),
          entries(loadAt<uint16_t>(at + 5)), entryBits(at[7]), width(loadAt<uint16_t>(at + 12)),
          height(loadAt<uint16_t>(at + 14)), bits(at[16]), alphaBits(at[17] & 15),
          fromRight(at[17] & 16), fromTop(at[17] & 32), interleave(1U << (at[17] >> 6) % 3) {}

    uint32_t idLength;
    bool hasMap;
    uint32_t kind;
    bool runLengths, huffman;
    uint32_t firstEntry, entries, entryBits;
    uint32_t width, height, bits, alphaBits;
    bool fromRight, fromTop;
    uint32_t interleave; ///< With 2, the even rows come first and then the odd ones.
};

constexpr bool isColorDepth(uint32_t bits) {
    return bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

TgaColor tgaColorAt(const uint8_t* at, uint32_t bits) {
    if (bits == 8)
        return {at[0], at[0], at[0], 255};
    if (bits >= 24)
        return {at[2], at[1], at[0], bits == 32 ? at[3] : uint8_t{255}};
    const auto word = loadAt<uint16_t>(at);
    const auto field = [&](int shift) {
        return static_cast<uint8_t>(((word >> shift & 31) * 255 + 15) / 31);
    };
    return {field(10), field(5), field(0), static_cast<uint8_t>(word >> 15 ? 255 : 0)};
}

class TgaDecoder {
public:
    TgaDecoder(Bytes file, const Location& at)
        : file_(file), rest_(file), at_(at), header_(take(TgaHeader::size)) {}

    Canvas decode() {
        checkDepths();
        take(header_.idLength);
        if (header_.hasMap)
            map_ = take(header_.entries * bytesFor(header_.entryBits));
        const bool grey =
            header_.bits == 8 && (header_.kind != TgaHeader::Mapped || header_.entryBits == 8);
        const Image shape{.format = grey ? Format::R8 : Format::Rgba8,
                          .grey = grey,
                          .width = header_.width,
                          .height = header_.height};
        requireValidShape(shape, at_);
        constexpr size_t longestRun = 128;
        if (size_t{shape.width} * shape.height / (header_.runLengths ? longestRun : 1) >
            rest_.size())
            failCutShort();

        Canvas canvas(shape, at_);
        for (uint32_t start = 0; start < header_.interleave; ++start)
            for (uint32_t row = start; row < shape.height; row += header_.interleave)
                readRow(canvas, header_.fromTop ? row : shape.height - 1 - row);
        if (!grey && !alphaIsMeant()) {
            uint8_t* texels = canvas.level();
            for (size_t i = 3, size = shape.levelSize(0); i < size; i += 4)
                texels[i] = 255;
        }
        return canvas;
    }

private:
    static size_t bytesFor(uint32_t bits) { return (bits + 7) / 8; }

    [[noreturn]] void failCutShort() const {
        fail(at_, "the TGA file is damaged: it is cut short");
    }

    const uint8_t* take(size_t size) {
        if (rest_.size() < size)
            failCutShort();
        const auto* bytes = reinterpret_cast<const uint8_t*>(rest_.data());
        rest_ = rest_.subspan(size);
        return bytes;
    }

    void checkDepths() const {
        if (header_.huffman)
            fail(at_, "TGA with Huffman compression is not supported");
        const bool mapped = header_.kind == TgaHeader::Mapped;
        if (mapped && !header_.hasMap)
            fail(at_, "the TGA file is damaged: it has no colour map");
        if (mapped && header_.entryBits != 8 && !isColorDepth(header_.entryBits))
            fail(at_, "TGA with a colour map of {} bits is not supported", header_.entryBits);
        if (mapped && header_.bits > 16)
            fail(at_, "colour-mapped TGA of {} bits is not supported", header_.bits);
    }

    TgaColor takeColor() {
        const uint8_t* at = take(bytesFor(header_.bits));
        if (header_.kind == TgaHeader::Grey && header_.bits == 16)
            return {at[0], at[0], at[0], at[1]};
        if (header_.kind != TgaHeader::Mapped)
            return tgaColorAt(at, header_.bits);
        const uint32_t index = header_.bits == 8 ? at[0] : loadAt<uint16_t>(at);
        if (index - header_.firstEntry >= header_.entries)
            fail(at_, "the TGA file is damaged: its colour map has no entry {}", index);
        return tgaColorAt(map_ + (index - header_.firstEntry) * bytesFor(header_.entryBits),
                          header_.entryBits);
    }

    /// A run may go on into the next row.
    TgaColor nextPixel() {
        if (header_.runLengths && runLeft_ == 0) {
            const uint8_t packet = *take(1);
            runLeft_ = (packet & 127) + 1;
            repeats_ = packet >= 128;
            color_ = takeColor();
        } else if (!repeats_) {
            color_ = takeColor();
        }
        --runLeft_;
        anyAlpha_ |= color_[3] != 0;
        return color_;
    }

    void readRow(Canvas& canvas, size_t y) {
        const bool grey = canvas.image().grey;
        uint8_t* row = canvas.level() + y * header_.width * (grey ? 1 : 4);
        for (size_t i = 0; i < header_.width; ++i) {
            const size_t x = header_.fromRight ? header_.width - 1 - i : i;
            if (grey)
                row[x] = nextPixel()[0];
            else
                storeAt(row + 4 * x, nextPixel());
        }
    }

    /// What the extension area of TGA 2.0 says of alpha, or -1: 0 there is none, 1 and 2 it is
    /// undefined, 3 it is opacity, 4 it is premultiplied.
    int declaredAlphaType() const {
        constexpr std::string_view signature("TRUEVISION-XFILE.\0", 18);
        constexpr size_t footerSize = 26, alphaTypeOffset = 494;
        const std::string_view file = textOf(file_);
        if (file.size() < footerSize || !file.ends_with(signature))
            return -1;
        const size_t area = loadAt<uint32_t>(&file[file.size() - footerSize]);
        return area > 0 && area + alphaTypeOffset < file.size()
                   ? static_cast<uint8_t>(file[area + alphaTypeOffset])
                   : -1;
    }

    /// Writers often declare no alpha bits for a real 8-bit alpha, and one for a bit that they
    /// leave at zero.
    bool alphaIsMeant() const {
        const int type = declaredAlphaType();
        if (type == 3 || type == 4)
            return true;
        if (type == 1 || (type == 0 && header_.alphaBits == 0))
            return false;
        const uint32_t bits = header_.kind == TgaHeader::Mapped ? header_.entryBits : header_.bits;
        if (header_.kind != TgaHeader::Grey && bits < 24)
            return bits == 16 && header_.alphaBits > 0 && anyAlpha_;
        return header_.alphaBits > 0 || anyAlpha_;
    }

    Bytes file_;
    Bytes rest_;
    const Location& at_;
    TgaHeader header_;
    const uint8_t* map_ = nullptr;
    int runLeft_ = 0;
    bool repeats_ = false;
    TgaColor color_{};
    bool anyAlpha_ = false;
};

} // namespace

bool looksLikeTga(Bytes file) {
    if (file.size() < TgaHeader::size)
        return false;
    constexpr std::array<uint8_t, 8> types = {1, 2, 3, 9, 10, 11, 32, 33};
    const auto* bytes = reinterpret_cast<const uint8_t*>(file.data());
    return bytes[1] <= 1 && std::ranges::find(types, bytes[2]) != types.end() &&
           (bytes[16] == 8 || isColorDepth(bytes[16]));
}

Canvas decodeTga(Bytes file, const Location& at) {
    return TgaDecoder(file, at).decode();
}

} // namespace fxlab
