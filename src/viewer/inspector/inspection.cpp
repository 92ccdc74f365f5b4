#include "viewer/inspector/inspection.hpp"

#include "asset/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fxlab::viewer {
namespace {

using Rgba = std::array<uint8_t, 4>;
using Texel = std::array<float, 4>;

/// Calls `visit` with all of each texel, and with the three values that it shows as.
template <class Visit>
void forEachTexel(const Image& image, Channels channels, Visit visit) {
    const FormatInfo& format = infoOf(image.format);
    const size_t only = channels == Channels::Color ? 0 : static_cast<size_t>(channels) - 1;
    const bool grey = channels != Channels::Color || format.channels == 1;
    std::vector<Vec4> row(image.width);
    for (size_t y = 0; y < image.height; ++y) {
        readTexels(image, y * image.width * format.bytes, row);
        for (const Vec4& texel : row) {
            const Texel all = {texel.x, texel.y, texel.z, texel.w};
            visit(all, grey ? Vec3(all[only]) : Vec3(texel));
        }
    }
}

Vec2 fittedRange(const Image& image, Channels channels) {
    // What is left of a depth buffer's clear value would flatten all that was drawn.
    const bool depth = infoOf(image.format).kind == FormatClass::Depth;
    float least = std::numeric_limits<float>::max();
    float most = std::numeric_limits<float>::lowest();
    forEachTexel(image, channels, [&](const Texel&, const Vec3& shown) {
        for (const float value : {shown.x, shown.y, shown.z}) {
            if (std::isfinite(value) && !(depth && value == 1)) {
                least = std::min(least, value);
                most = std::max(most, value);
            }
        }
    });
    if (least > most)
        return {0, 1};
    return least < most ? Vec2(least, most) : Vec2(std::min(least, 0.0F), std::max(most, 1.0F));
}

uint8_t byteOf(float value, Vec2 range) {
    const float share = (value - range.x) / (range.y - range.x);
    return share > 0 ? static_cast<uint8_t>(std::lround(std::min(share, 1.0F) * 255)) : 0;
}

} // namespace

FalseColor falseColor(const Image& values, const Inspection& inspection) {
    FalseColor result{{.width = values.width, .height = values.height, .data = values.data},
                      inspection.range ? *inspection.range
                                       : fittedRange(values, inspection.channels)};
    const Vec2 range = result.range;
    if (inspection.channels == Channels::Color && range == Vec2(0, 1)) {
        if (values.format == Format::Rgba8)
            return result;
        if (inspection.isOfFinishedPicture() && !inspection.markNonFinite) {
            result.image.data = convertImage(values, Format::Rgba8).data;
            return result;
        }
    }
    std::vector<Rgba> pixels;
    pixels.reserve(size_t{values.width} * values.height);
    forEachTexel(values, inspection.channels, [&](const Texel& all, const Vec3& shown) {
        bool nan = false;
        bool infinite = false;
        for (const float value : all) {
            nan |= inspection.markNonFinite && std::isnan(value);
            infinite |= inspection.markNonFinite && std::isinf(value);
        }
        result.nans += nan;
        result.infinities += infinite;
        pixels.push_back(nan        ? Rgba{255, 0, 255, 255}
                         : infinite ? Rgba{0, 255, 255, 255}
                                    : Rgba{byteOf(shown.x, range), byteOf(shown.y, range),
                                           byteOf(shown.z, range), 255});
    });
    result.image.data = Blob(std::move(pixels));
    return result;
}

std::vector<std::string> describeTexel(const Image& values, uint32_t x, uint32_t y) {
    const FormatInfo& format = infoOf(values.format);
    const std::byte* texel = values.data.data() + (size_t{y} * values.width + x) * format.bytes;
    std::vector<std::string> channels;
    for (uint32_t i = 0; i < format.channels; ++i) {
        const float value = values.texel(x, y)[static_cast<int>(i)];
        if (format.kind == FormatClass::Uint || format.kind == FormatClass::Int) {
            uint32_t word = 0; // A float would lose the low bits.
            std::memcpy(&word, texel + i * sizeof word, sizeof word);
            channels.push_back(format.kind == FormatClass::Uint
                                   ? std::to_string(word)
                                   : std::to_string(static_cast<int32_t>(word)));
        } else if (format.bytes == format.channels && format.kind == FormatClass::Unorm) {
            channels.push_back(fmt::format("{:.4f}  {:3}", value, std::to_integer<int>(texel[i])));
        } else {
            channels.push_back(std::isnan(value) ? "NaN" : fmt::format("{}", value));
        }
    }
    return channels;
}

std::vector<ImageDesc> inspectableImages(const LoadedScene& scene) {
    std::vector<ImageDesc> images;
    for (ImageId id = 0; id < scene.resources.images.size(); ++id) {
        ImageDesc desc = scene.resources.images[id];
        if (desc.samples > 1) {
            if (!desc.isDepth())
                continue;
            desc.name.resize(std::min(desc.name.rfind(" (samples)"), desc.name.size()));
        }
        const bool listed = std::any_of(images.begin(), images.end(),
                                        [&](const auto& other) { return other.name == desc.name; });
        if (!listed && id != scene.output &&
            infoOf(desc.image.format).kind != FormatClass::Compressed &&
            (desc.role != ImageRole::Fixed || desc.name.starts_with("texture.")))
            images.push_back(std::move(desc));
    }
    return images;
}

} // namespace fxlab::viewer
