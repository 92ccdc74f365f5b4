#pragma once

#include "asset/image.hpp"
#include "asset/memory.hpp"

namespace fxlab {

constexpr uint32_t sideAt(uint32_t side, uint32_t level) {
    return side >> level > 0 ? side >> level : 1;
}

bool allowsSrgb(Format format);
/// False for integers and depth.
bool isFilterable(Format format);

/// Throws unless the image, its data aside, is one that a GPU can hold and is within the limits.
void requireValidShape(const Image& shape, const Location& at);

/// An image in the making. An uncompressed one has room for a full mip chain, so that decoders and
/// filters work in place.
class Canvas {
public:
    /// Checks the shape before it allocates. The texels start uninitialised.
    Canvas(Image shape, const Location& at);

    /// Shares the texels.
    const Image& image() const { return image_; }
    uint8_t* level(uint32_t level = 0) { return storage_.bytes + image_.levelOffset(level); }

    void setSrgb(bool srgb) { image_.srgb = srgb; }
    /// New levels are uninitialised.
    void setLevels(uint32_t levels);

    /// All its levels and layers in another uncompressed format.
    Canvas converted(Format format, const Location& at) const;

private:
    Image image_;
    WritableBlob storage_;
};

/// Reads texels that start at `offset` in the image's data, as Image::texel does.
void readTexels(const Image& image, size_t offset, std::span<Vec4> texels);

} // namespace fxlab
