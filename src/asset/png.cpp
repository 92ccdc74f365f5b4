#include "asset/codecs.hpp"

#include <libdeflate.h>
#include <png.h>

#include <array>
#include <csetjmp>
#include <cstdlib>

namespace fxlab {
namespace {

/// Owns libpng's state. The library reports errors by longjmp, so every call that can fail goes
/// through `attempt`, in a step that holds nothing with a destructor.
class PngReader {
public:
    PngReader(Bytes file, Location at)
        : rest_(file), at_(std::move(at)),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, onError, onWarning)),
          info_(png_create_info_struct(png_)) {
        if (!info_)
            throw std::bad_alloc();
        png_set_read_fn(png_, this, onRead);
    }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Canvas read() {
        attempt([&] { readHeader(); });
        const bool grey = png_get_channels(png_, info_) == 1;
        const bool wide = png_get_bit_depth(png_, info_) == 16;
        Canvas canvas({.format = grey ? (wide ? Format::R16 : Format::R8)
                                      : (wide ? Format::Rgba16 : Format::Rgba8),
                       .grey = grey,
                       .width = png_get_image_width(png_, info_),
                       .height = png_get_image_height(png_, info_)},
                      at_);
        std::vector<png_bytep> rows(canvas.image().height);
        for (size_t y = 0; y < rows.size(); ++y)
            rows[y] = canvas.level() + y * png_get_rowbytes(png_, info_);
        attempt([&] { png_read_image(png_, rows.data()); });
        return canvas;
    }

private:
    template <class Step>
    void attempt(const Step& step) {
        if (setjmp(png_jmpbuf(png_)) != 0)
            fail(at_, "the PNG file is damaged: {}", problem_);
        step();
    }

    /// Asks for one channel or four, of 8 or 16 bits.
    void readHeader() {
        png_read_info(png_, info_);
        png_set_expand(png_);
        png_set_swap(png_);
        png_set_interlace_handling(png_);
        if (png_get_color_type(png_, info_) != PNG_COLOR_TYPE_GRAY ||
            png_get_valid(png_, info_, PNG_INFO_tRNS)) {
            png_set_gray_to_rgb(png_);
            png_set_add_alpha(png_, 0xFFFF, PNG_FILLER_AFTER);
        }
        png_read_update_info(png_, info_);
    }

    static void onRead(png_structp png, png_bytep target, size_t size) {
        Bytes& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
        if (size > rest.size())
            png_error(png, "it is cut short");
        std::memcpy(target, rest.data(), size);
        rest = rest.subspan(size);
    }

    static void onError(png_structp png, png_const_charp message) {
        static_cast<PngReader*>(png_get_error_ptr(png))->problem_ = message;
        png_longjmp(png, 1);
    }

    static void onWarning(png_structp /*png*/, png_const_charp /*message*/) {}

    Bytes rest_;
    Location at_;
    std::string problem_;
    png_structp png_;
    png_infop info_;
};

/// Paeth's filter, which suits rendered pictures. Both rows have a pixel of zeros before them.
void filterRow(const uint8_t* row, const uint8_t* above, size_t size, size_t step,
               uint8_t* __restrict out) {
    for (size_t i = 0; i < size; ++i) {
        const uint8_t left = row[i];
        const uint8_t up = above[i + step];
        const uint8_t corner = above[i];
        const auto fromLeft = static_cast<int16_t>(std::abs(up - corner));
        const auto fromUp = static_cast<int16_t>(std::abs(left - corner));
        const auto fromCorner = static_cast<int16_t>(std::abs(left + up - 2 * corner));
        const uint8_t other = fromUp <= fromCorner ? up : corner;
        const uint8_t guess = fromLeft <= std::min(fromUp, fromCorner) ? left : other;
        out[i] = static_cast<uint8_t>(row[i + step] - guess);
    }
}

WritableBlob filterRows(const Image& rgba8, size_t channels) {
    constexpr uint8_t paeth = 4;
    const size_t size = rgba8.width * channels;
    WritableBlob filtered = allocateBlob((size + 1) * rgba8.height);
    // Whole pixels are copied, so the last may overhang.
    std::vector<uint8_t> row(channels + size + 1);
    std::vector<uint8_t> above(row.size());
    const std::byte* pixel = rgba8.data.data();
    for (size_t y = 0; y < rgba8.height; ++y, row.swap(above)) {
        uint8_t* packed = row.data() + channels;
        for (size_t at = 0; at < size; at += channels, pixel += 4)
            std::memcpy(packed + at, pixel, 4);
        uint8_t* out = filtered.bytes + y * (size + 1);
        out[0] = paeth;
        filterRow(row.data(), above.data(), size, channels, out + 1);
    }
    return filtered;
}

void storeBigEndian(uint8_t* at, size_t value) {
    for (int i = 0; i < 4; ++i)
        at[i] = static_cast<uint8_t>(value >> (24 - 8 * i));
}

constexpr size_t chunkHead = 8;

/// Frames the contents that already lie at `chunk + chunkHead`, and returns the chunk's end.
uint8_t* closeChunk(uint8_t* chunk, std::string_view type, size_t size) {
    storeBigEndian(chunk, size);
    std::memcpy(chunk + 4, type.data(), 4);
    storeBigEndian(chunk + chunkHead + size, libdeflate_crc32(0, chunk + 4, size + 4));
    return chunk + chunkHead + size + 4;
}

} // namespace

Canvas decodePng(Bytes file, const Location& at) {
    return PngReader(file, at).read();
}

// libpng can only compress through zlib, which takes several times as long as libdeflate.
Blob encodePng(const Image& rgba8, bool alpha) {
    const Blob rows = filterRows(rgba8, alpha ? 4 : 3).blob;
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(1), libdeflate_free_compressor);
    if (!compressor)
        throw std::bad_alloc();
    constexpr size_t framing = 64;
    const size_t room = libdeflate_zlib_compress_bound(compressor.get(), rows.size());
    const WritableBlob file = allocateBlob(room + framing);

    constexpr std::array<uint8_t, 8> signature = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
    storeAt(file.bytes, signature);
    uint8_t* chunk = file.bytes + signature.size();
    storeBigEndian(chunk + chunkHead, rgba8.width);
    storeBigEndian(chunk + chunkHead + 4, rgba8.height);
    const uint8_t colorType = alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB;
    storeAt(chunk + chunkHead + 8, std::array<uint8_t, 5>{8, colorType, 0, 0, 0});
    chunk = closeChunk(chunk, "IHDR", 13);
    const size_t size = libdeflate_zlib_compress(compressor.get(), rows.data(), rows.size(),
                                                 chunk + chunkHead, room);
    chunk = closeChunk(closeChunk(chunk, "IDAT", size), "IEND", 0);
    return file.blob.slice(0, chunk - file.bytes);
}

} // namespace fxlab
