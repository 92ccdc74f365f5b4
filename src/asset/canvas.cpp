#include "asset/canvas.hpp"

#include "asset/texels.hpp"
#include "base/limits.hpp"

#include <algorithm>
#include <array>

namespace fxlab {
namespace {

Canvas convertTexels(const Image& image, Format format, const Location& at) {
    Image shape = image;
    shape.format = format;
    shape.srgb = image.srgb && allowsSrgb(format);
    shape.grey = image.grey && infoOf(format).channels == 1;
    Canvas result(shape, at);

    const size_t fromBytes = infoOf(image.format).bytes;
    const size_t toBytes = infoOf(format).bytes;
    const size_t count = image.levelOffset(image.levels) / fromBytes;
    if (format == image.format) {
        std::memcpy(result.level(), image.data.data(), count * fromBytes);
        return result;
    }
    std::array<Vec4, 1024> buffer;
    for (size_t done = 0; done < count; done += buffer.size()) {
        const auto texels = std::span(buffer).first(std::min(buffer.size(), count - done));
        readTexels(image, done * fromBytes, texels);
        packTexels(format, texels, result.level() + done * toBytes);
    }
    return result;
}

} // namespace

bool allowsSrgb(Format format) {
    using enum Format;
    return format == Rgba8 || format == Bc1 || format == Bc2 || format == Bc3 || format == Bc7;
}

bool isFilterable(Format format) {
    const FormatClass kind = infoOf(format).kind;
    return kind != FormatClass::Uint && kind != FormatClass::Int && kind != FormatClass::Depth;
}

void requireValidShape(const Image& shape, const Location& at) {
    if (shape.width == 0 || shape.height == 0 || shape.depth == 0 || shape.layers == 0)
        fail(at, "the image is empty");
    if (std::max(shape.width, shape.height) > limits::imageSide)
        fail(at, "the image is {} x {}; the limit is {} a side", shape.width, shape.height,
             limits::imageSide);
    if (const uint32_t slices = std::max(shape.depth, shape.layers); slices > limits::imageLayers)
        fail(at, "the image has {} layers; the limit is {}", slices, limits::imageLayers);
    if (shape.depth > 1 && shape.layers > 1)
        fail(at, "a volume cannot be an array or a cube");
    if (shape.cube && (shape.width != shape.height || shape.layers % 6 != 0))
        fail(at, "a cube needs six square faces, not {} of {} x {}", shape.layers, shape.width,
             shape.height);
    const uint32_t most = fullMipCount(shape.width, shape.height, shape.depth);
    if (shape.levels == 0 || shape.levels > most)
        fail(at, "the image claims {} mip levels; its size allows 1 to {}", shape.levels, most);
    if (shape.levelSize(0) > limits::imageBytes)
        fail(at, "the image needs {} MiB; the limit is {} MiB", shape.levelSize(0) >> 20,
             limits::imageBytes >> 20);
}

Canvas::Canvas(Image shape, const Location& at) : image_(std::move(shape)) {
    requireValidShape(image_, at);
    const uint32_t room = infoOf(image_.format).kind == FormatClass::Compressed
                              ? image_.levels
                              : fullMipCount(image_.width, image_.height, image_.depth);
    storage_ = allocateBlob(image_.levelOffset(room));
    setLevels(image_.levels);
}

void Canvas::setLevels(uint32_t levels) {
    image_.levels = levels;
    image_.data = storage_.blob.slice(0, image_.levelOffset(levels));
}

Canvas Canvas::converted(Format format, const Location& at) const {
    return convertTexels(image_, format, at);
}

Image convertImage(const Image& image, Format format) {
    Image first = image;
    first.cube = false;
    first.depth = first.layers = first.levels = 1;
    return convertTexels(first, format, {}).image();
}

void readTexels(const Image& image, size_t offset, std::span<Vec4> texels) {
    unpackTexels(image.format, image.data.data() + offset, texels);
    if (image.grey)
        for (Vec4& texel : texels)
            texel.g = texel.b = texel.r;
}

} // namespace fxlab
