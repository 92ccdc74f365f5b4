#include "asset/codecs.hpp"

#include <stb_image.h>

#include <algorithm>

namespace fxlab {
namespace {

/// Feeds stb, and notices when it wants more than there is: stb itself takes that for zeros.
struct StbInput {
    Bytes rest;
    const char* lookAhead = nullptr; ///< stb's own buffer, which it fills whether or not it must.
    bool overrun = false;

    static int read(void* user, char* target, int size) {
        StbInput& input = *static_cast<StbInput*>(user);
        if (!input.lookAhead)
            input.lookAhead = target;
        const size_t count = std::min<size_t>(size, input.rest.size());
        std::copy_n(textOf(input.rest).data(), count, target);
        input.rest = input.rest.subspan(count);
        if (count == static_cast<size_t>(size) || (count > 0 && target == input.lookAhead))
            return static_cast<int>(count);
        // The HDR reader never gets to the end of a run of zeros. Line ends stop all its loops.
        input.overrun = true;
        std::fill(target + count, target + size, '\n');
        return size;
    }

    static void skip(void* user, int count) {
        Bytes& rest = static_cast<StbInput*>(user)->rest;
        rest = rest.subspan(std::min<size_t>(count, rest.size()));
    }

    static int atEnd(void* user) { return static_cast<StbInput*>(user)->rest.empty(); }
};

} // namespace

Canvas decodeWithStb(Bytes file, const Location& at) {
    const auto* bytes = reinterpret_cast<const stbi_uc*>(file.data());
    const auto size = static_cast<int>(std::min<size_t>(file.size(), INT32_MAX));
    int width = 0;
    int height = 0;
    int channels = 0;
    if (file.empty() || !stbi_info_from_memory(bytes, size, &width, &height, &channels))
        fail(at, "this is not a PNG, JPEG, WebP, TGA, BMP, HDR, EXR or DDS image");

    const bool floats = stbi_is_hdr_from_memory(bytes, size);
    const bool grey = channels == 1;
    // A BMP whose rows run from the top has a negative height.
    Canvas canvas({.format = floats ? Format::Rgba32F
                             : grey ? Format::R8
                                    : Format::Rgba8,
                   .grey = grey,
                   .width = static_cast<uint32_t>(width),
                   .height = static_cast<uint32_t>(std::abs(int64_t{height}))},
                  at);

    const stbi_io_callbacks callbacks{StbInput::read, StbInput::skip, StbInput::atEnd};
    StbInput input{file};
    std::unique_ptr<void, void (*)(void*)> texels(nullptr, stbi_image_free);
    if (floats)
        texels.reset(stbi_loadf_from_callbacks(&callbacks, &input, &width, &height, &channels, 4));
    else
        texels.reset(
            stbi_load_from_callbacks(&callbacks, &input, &width, &height, &channels, grey ? 1 : 4));
    if (input.overrun)
        fail(at, "the image is damaged: it is cut short");
    if (!texels)
        fail(at, "cannot read the image: {}", stbi_failure_reason());
    const Image& image = canvas.image();
    if (static_cast<uint32_t>(width) != image.width ||
        static_cast<uint32_t>(height) != image.height)
        fail(at, "the image is damaged: its size is unclear");
    std::memcpy(canvas.level(), texels.get(), image.levelSize(0));
    return canvas;
}

} // namespace fxlab
