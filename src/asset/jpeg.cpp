#include "asset/codecs.hpp"

#include <turbojpeg.h>

namespace fxlab {
namespace {

using Handle = std::unique_ptr<void, int (*)(tjhandle)>;

Handle own(tjhandle handle) {
    if (!handle)
        throw std::bad_alloc();
    return {handle, tjDestroy};
}

/// Cameras and editors cause harmless warnings, but missing data is not one.
void check(int status, const Handle& jpeg, const Location& at) {
    if (status == 0)
        return;
    const std::string_view problem = tjGetErrorStr2(jpeg.get());
    if (problem.find("remature end") != std::string_view::npos)
        fail(at, "the JPEG file is damaged: it is cut short");
    if (tjGetErrorCode(jpeg.get()) == TJERR_FATAL)
        fail(at, "the JPEG file is damaged: {}", problem);
}

/// JPEG files store inks inverted, so each is already the light that it lets through.
void inksToColors(std::span<uint8_t> texels) {
    for (size_t at = 0; at < texels.size(); at += 4) {
        for (size_t c = 0; c < 3; ++c)
            texels[at + c] = static_cast<uint8_t>((texels[at + c] * texels[at + 3] + 127) / 255);
        texels[at + 3] = 255;
    }
}

} // namespace

Canvas decodeJpeg(Bytes file, const Location& at) {
    const Handle jpeg = own(tjInitDecompress());
    const auto* bytes = reinterpret_cast<const unsigned char*>(file.data());
    int width = 0;
    int height = 0;
    int sampling = 0;
    int colors = 0;
    // This also fails for unusual subsampling that decodes well, but only after giving the size.
    const int status =
        tjDecompressHeader3(jpeg.get(), bytes, file.size(), &width, &height, &sampling, &colors);
    if (width == 0) {
        check(status, jpeg, at);
        fail(at, "the JPEG file is damaged: it ends before its picture");
    }

    const bool grey = colors == TJCS_GRAY;
    const bool inks = colors == TJCS_CMYK || colors == TJCS_YCCK;
    Canvas canvas({.format = grey ? Format::R8 : Format::Rgba8,
                   .grey = grey,
                   .width = static_cast<uint32_t>(width),
                   .height = static_cast<uint32_t>(height)},
                  at);
    const int layout = grey ? TJPF_GRAY : inks ? TJPF_CMYK : TJPF_RGBA;
    check(tjDecompress2(jpeg.get(), bytes, file.size(), canvas.level(), width, 0, height, layout,
                        TJFLAG_LIMITSCANS),
          jpeg, at);
    if (inks)
        inksToColors({canvas.level(), canvas.image().levelSize(0)});
    return canvas;
}

Blob encodeJpeg(const Image& rgba8, const Location& at) {
    constexpr int quality = 92;
    const Handle jpeg = own(tjInitCompress());
    unsigned char* file = nullptr;
    unsigned long size = 0;
    const int status =
        tjCompress2(jpeg.get(), reinterpret_cast<const unsigned char*>(rgba8.data.data()),
                    static_cast<int>(rgba8.width), 0, static_cast<int>(rgba8.height), TJPF_RGBX,
                    &file, &size, TJSAMP_444, quality, TJFLAG_ACCURATEDCT);
    const std::shared_ptr<unsigned char> owner(file, tjFree);
    if (status != 0)
        fail(at, "cannot make a JPEG file: {}", tjGetErrorStr2(jpeg.get()));
    return {owner, std::as_bytes(std::span(file, size))};
}

} // namespace fxlab
