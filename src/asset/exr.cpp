#include "asset/codecs.hpp"

#include <tinyexr.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace fxlab {
namespace {

/// Takes over a message that tinyexr allocated.
std::string takeMessage(const char* message) {
    if (!message)
        return "it is damaged";
    std::string text = message;
    FreeEXRErrorMessage(message);
    return text.substr(0, text.find('\n'));
}

uint32_t sideOf(int first, int last) {
    return static_cast<uint32_t>(std::clamp<int64_t>(int64_t{last} - first + 1, 0, UINT32_MAX));
}

} // namespace

Canvas decodeExr(Bytes file, const Location& at) {
    const auto* bytes = reinterpret_cast<const unsigned char*>(file.data());
    const char* message = nullptr;
    const auto check = [&](int status) {
        if (status != TINYEXR_SUCCESS)
            fail(at, "cannot read the EXR file: {}", takeMessage(message));
    };

    EXRVersion version{};
    check(ParseEXRVersionFromMemory(&version, bytes, file.size()));
    if (version.multipart || version.non_image)
        fail(at, "deep and multi-part EXR files are not supported");
    EXRHeader header;
    InitEXRHeader(&header);
    const std::unique_ptr<EXRHeader, int (*)(EXRHeader*)> headerOwner(&header, FreeEXRHeader);
    check(ParseEXRHeaderFromMemory(&header, &version, bytes, file.size(), &message));

    const bool grey = header.num_channels == 1;
    Canvas canvas({.format = grey ? Format::R32F : Format::Rgba32F,
                   .grey = grey,
                   .width = sideOf(header.data_window.min_x, header.data_window.max_x),
                   .height = sideOf(header.data_window.min_y, header.data_window.max_y)},
                  at);
    float* rgba = nullptr;
    int width = 0;
    int height = 0;
    check(LoadEXRFromMemory(&rgba, &width, &height, bytes, file.size(), &message));
    const std::unique_ptr<float, void (*)(void*)> owner(rgba, std::free);
    const size_t texelBytes = infoOf(canvas.image().format).bytes;
    uint8_t* texels = canvas.level();
    for (size_t i = 0; i < size_t{canvas.image().width} * canvas.image().height; ++i)
        std::memcpy(texels + i * texelBytes, rgba + 4 * i, texelBytes);
    return canvas;
}

Blob encodeExr(const Image& rgba32f, bool alpha, const Location& at) {
    // The format wants planes, in the alphabetical order of their names.
    const std::string_view names = alpha ? "ABGR" : "BGR";
    const size_t count = size_t{rgba32f.width} * rgba32f.height;
    std::vector<float> values(count * names.size());
    std::array<unsigned char*, 4> planes{};
    std::array<EXRChannelInfo, 4> channels{};
    std::array<int, 4> types{};
    for (size_t plane = 0; plane < names.size(); ++plane) {
        const std::byte* source = rgba32f.data.data() + (names.size() - 1 - plane) * sizeof(float);
        for (size_t i = 0; i < count; ++i)
            values[plane * count + i] = loadAt<float>(source + i * sizeof(Vec4));
        planes[plane] = reinterpret_cast<unsigned char*>(&values[plane * count]);
        channels[plane].name[0] = names[plane];
        types[plane] = TINYEXR_PIXELTYPE_FLOAT;
    }

    EXRHeader header;
    InitEXRHeader(&header);
    header.num_channels = static_cast<int>(names.size());
    header.channels = channels.data();
    header.pixel_types = header.requested_pixel_types = types.data();
    header.compression_type = TINYEXR_COMPRESSIONTYPE_ZIP;
    EXRImage image;
    InitEXRImage(&image);
    image.num_channels = header.num_channels;
    image.images = planes.data();
    image.width = static_cast<int>(rgba32f.width);
    image.height = static_cast<int>(rgba32f.height);

    unsigned char* file = nullptr;
    const char* message = nullptr;
    const size_t size = SaveEXRImageToMemory(&image, &header, &file, &message);
    if (size == 0)
        fail(at, "cannot make an EXR file: {}", takeMessage(message));
    return {std::shared_ptr<void>(file, std::free), std::as_bytes(std::span(file, size))};
}

} // namespace fxlab
