#pragma once

#include "asset/format.hpp"
#include "base/blob.hpp"
#include "base/diagnostic.hpp"
#include "base/math.hpp"

namespace fxlab {

/// A picture or a whole texture, ready to upload. The first row is the top one.
struct Image {
    Format format = Format::Rgba8;
    bool srgb = false; ///< Sampling decodes its colours. Only for Rgba8, Bc1, Bc2, Bc3 and Bc7.
    bool grey = false; ///< One stored channel that reads as (v, v, v, 1).
    bool cube = false;
    uint32_t width = 1;
    uint32_t height = 1;
    uint32_t depth = 1;  ///< Above 1 for a volume.
    uint32_t layers = 1; ///< Six for each cube: +X, -X, +Y, -Y, +Z, -Z.
    uint32_t levels = 1;
    Blob data; ///< Level after level; within a level, layer after layer; no padding.

    /// Of all the layers of one level.
    size_t levelSize(uint32_t level) const;
    size_t levelOffset(uint32_t level) const;

    /// A texel of the first level as a shader would read it, but with no sRGB decoding.
    /// Not for compressed formats.
    Vec4 texel(uint32_t x, uint32_t y, uint32_t layer = 0) const;
};

/// The levels of a full mip chain.
uint32_t fullMipCount(uint32_t width, uint32_t height, uint32_t depth = 1);

/// One Rgba32F texel.
Image solidImage(const Vec4& color);

/// What stands in for a missing texture: magenta and grey squares, with mips.
Image checkerImage();

/// The same picture in another uncompressed colour format; first level and layer only.
Image convertImage(const Image& image, Format format);

struct ImageOptions {
    bool srgb = false; ///< Mips are then averaged in linear light.
    bool mips = true;  ///< Make a full chain where the file has none and is not compressed.
};

/// PNG, JPEG, WebP, TGA, BMP, HDR, EXR or DDS, told apart by content. Errors are at `name`.
Image decodeImage(const Blob& bytes, const std::string& name, const ImageOptions& options);
Image loadImage(const std::string& path, const ImageOptions& options,
                const Location& wantedAt = {});

/// Joins images of one size and format into an array, or six into a cube.
Image stackImages(std::span<const Image> images, bool cube, const Location& wantedAt);

/// Whether saveImage knows the path's extension: .png, .jpg, .jpeg or .exr.
bool canSaveImage(std::string_view path);

/// Writes the first level and layer, atomically. PNG and JPEG take 8 bits, clamped, with no gamma;
/// EXR takes the values as they are. `alpha` says whether to keep that channel.
void saveImage(const std::string& path, const Image& image, bool alpha);

} // namespace fxlab
