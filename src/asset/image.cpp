#include "asset/codecs.hpp"
#include "asset/mips.hpp"
#include "asset/texels.hpp"
#include "base/file.hpp"

#include <algorithm>
#include <array>

namespace fxlab {
namespace {

/// No GPU format decodes sRGB from 16 bits, so it is done here.
void decodeSrgb16(Canvas& rgba16) {
    std::vector<uint16_t> linear(65536);
    for (size_t value = 0; value < linear.size(); ++value) {
        const Vec4 texel(srgbToLinear(static_cast<float>(value) / 65535));
        packTexels(Format::R16, std::span(&texel, 1), &linear[value]);
    }
    uint8_t* texel = rgba16.level();
    for (const uint8_t* end = texel + rgba16.image().data.size(); texel < end; texel += 8)
        for (uint8_t* channel = texel; channel < texel + 6; channel += 2)
            storeAt(channel, linear[loadAt<uint16_t>(channel)]);
}

std::string describe(const Image& image) {
    return fmt::format("{} x {} {}{}{} with {} mip levels", image.width, image.height,
                       image.grey ? "grey " : "", image.srgb ? "sRGB " : "",
                       infoOf(image.format).name, image.levels);
}

Image inFormat(const Image& image, Format format) {
    return image.format == format ? image : convertImage(image, format);
}

} // namespace

size_t Image::levelSize(uint32_t level) const {
    const FormatInfo& info = infoOf(format);
    const size_t block = info.kind == FormatClass::Compressed ? 4 : 1;
    const auto blocks = [&](uint32_t side) { return (sideAt(side, level) + block - 1) / block; };
    return blocks(width) * blocks(height) * sideAt(depth, level) * layers * info.bytes;
}

size_t Image::levelOffset(uint32_t level) const {
    size_t offset = 0;
    for (uint32_t before = 0; before < level; ++before)
        offset += levelSize(before);
    return offset;
}

Vec4 Image::texel(uint32_t x, uint32_t y, uint32_t layer) const {
    Vec4 value;
    const size_t index = (size_t{layer} * height + y) * width + x;
    readTexels(*this, index * infoOf(format).bytes, std::span(&value, 1));
    return value;
}

uint32_t fullMipCount(uint32_t width, uint32_t height, uint32_t depth) {
    return 32 - std::countl_zero(std::max({width, height, depth, 1U}));
}

Image solidImage(const Vec4& color) {
    return {.format = Format::Rgba32F, .data = Blob(std::vector{color})};
}

Image checkerImage() {
    constexpr uint32_t side = 64;
    constexpr uint32_t square = 8;
    constexpr std::array<uint8_t, 4> magenta = {255, 0, 255, 255};
    constexpr std::array<uint8_t, 4> grey = {128, 128, 128, 255};
    Canvas canvas({.width = side, .height = side}, {});
    uint8_t* texel = canvas.level();
    for (uint32_t y = 0; y < side; ++y)
        for (uint32_t x = 0; x < side; ++x, texel += 4)
            storeAt(texel, (x / square + y / square) % 2 == 0 ? magenta : grey);
    generateMips(canvas);
    return canvas.image();
}

Canvas decodeCanvas(Bytes file, const Location& at) {
    const std::string_view start = textOf(file);
    if (start.starts_with("\x89PNG"))
        return decodePng(file, at);
    if (start.starts_with("\xFF\xD8"))
        return decodeJpeg(file, at);
    if (start.starts_with("DDS "))
        return decodeDds(file, at);
    if (start.starts_with("v/1\x01"))
        return decodeExr(file, at);
    if (start.starts_with("RIFF") && start.size() >= 12 && start.substr(8, 4) == "WEBP")
        return decodeWebp(file, at);
    if (looksLikeTga(file))
        return decodeTga(file, at);
    if (start.starts_with("\xABKTX"))
        fail(at, "KTX and Basis Universal textures are not supported; convert it to PNG or DDS");
    if (start.starts_with("II*") || start.starts_with(std::string_view("MM\0*", 4)))
        fail(at, "TIFF images are not supported; convert it to PNG or EXR");
    if (start.size() >= 12 && start.substr(4, 7) == "ftypavi")
        fail(at, "AVIF images are not supported; convert it to PNG or WebP");
    if (start.starts_with("version https://git-lfs"))
        fail(at, "this is a Git LFS pointer, not an image; run 'git lfs pull'");
    return decodeWithStb(file, at);
}

void interpretAsSrgb(Canvas& canvas, const Location& at) {
    const FormatInfo& info = infoOf(canvas.image().format);
    if (info.kind == FormatClass::Unorm) {
        const Format format = info.bytes == info.channels && info.format != Format::Rgb10A2
                                  ? Format::Rgba8
                                  : Format::Rgba16;
        if (format != info.format)
            canvas = canvas.converted(format, at);
        if (format == Format::Rgba16)
            decodeSrgb16(canvas);
    }
    canvas.setSrgb(allowsSrgb(canvas.image().format));
}

Image decodeImage(const Blob& bytes, const std::string& name, const ImageOptions& options) {
    const Location at = wholeFile(name);
    Canvas canvas = decodeCanvas(bytes.bytes(), at);
    if (options.srgb)
        interpretAsSrgb(canvas, at);
    const Image& image = canvas.image();
    if (options.mips && image.levels == 1 && infoOf(image.format).kind != FormatClass::Compressed)
        generateMips(canvas);
    return image;
}

Image loadImage(const std::string& path, const ImageOptions& options, const Location& wantedAt) {
    return decodeImage(readFile(path, wantedAt), path, options);
}

Image stackImages(std::span<const Image> images, bool cube, const Location& wantedAt) {
    if (images.empty() || (cube && images.size() != 6))
        fail(wantedAt, "{}, not {}", cube ? "a cube needs 6 images" : "an array needs an image",
             images.size());
    for (size_t i = 0; i < images.size(); ++i) {
        if (images[i].layers > 1 || images[i].depth > 1)
            fail(wantedAt, "image {} is itself an array, a cube or a volume", i + 1);
        if (describe(images[i]) != describe(images[0]))
            fail(wantedAt, "the images must be alike, but the first is {} and image {} is {}",
                 describe(images[0]), i + 1, describe(images[i]));
    }
    Image shape = images[0];
    shape.cube = cube;
    shape.layers = static_cast<uint32_t>(images.size());
    Canvas canvas(shape, wantedAt);
    for (uint32_t level = 0; level < shape.levels; ++level) {
        const size_t size = images[0].levelSize(level);
        for (size_t i = 0; i < images.size(); ++i)
            std::memcpy(canvas.level(level) + i * size,
                        images[i].data.data() + images[i].levelOffset(level), size);
    }
    return canvas.image();
}

bool canSaveImage(std::string_view path) {
    const std::string extension = extensionOf(path);
    return extension == ".png" || extension == ".jpg" || extension == ".jpeg" ||
           extension == ".exr";
}

void saveImage(const std::string& path, const Image& image, bool alpha) {
    const Location at = wholeFile(path);
    if (!canSaveImage(path))
        throw Error(at, "a picture's name must end in .png, .jpg or .exr", Fault::Call);
    if (infoOf(image.format).kind == FormatClass::Compressed)
        fail(at, "a compressed texture cannot be saved as a picture");
    const std::string extension = extensionOf(path);
    const Blob file = extension == ".exr"   ? encodeExr(inFormat(image, Format::Rgba32F), alpha, at)
                      : extension == ".png" ? encodePng(inFormat(image, Format::Rgba8), alpha)
                                            : encodeJpeg(inFormat(image, Format::Rgba8), at);
    writeFile(path, file.bytes());
}

} // namespace fxlab
