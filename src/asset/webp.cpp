#include "asset/codecs.hpp"

#include <webp/decode.h>

namespace fxlab {

Canvas decodeWebp(Bytes file, const Location& at) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(file.data());
    WebPBitstreamFeatures features;
    if (WebPGetFeatures(bytes, file.size(), &features) != VP8_STATUS_OK)
        fail(at, "the WebP file is damaged");
    if (features.has_animation)
        fail(at, "an animated WebP file cannot be a texture");
    Canvas canvas({.width = static_cast<uint32_t>(features.width),
                   .height = static_cast<uint32_t>(features.height)},
                  at);
    if (!WebPDecodeRGBAInto(bytes, file.size(), canvas.level(), canvas.image().levelSize(0),
                            4 * features.width))
        fail(at, "the WebP file is damaged or cut short");
    return canvas;
}

} // namespace fxlab
