#include "asset/image.hpp"

#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace fxlab;
    constexpr std::string_view magic = "DDS ";
    if (size < magic.size())
        return 0;
    // The magic keeps the input away from the other decoders; what it replaces picks the options.
    std::vector<uint8_t> file(data, data + size);
    std::copy(magic.begin(), magic.end(), file.begin());
    try {
        const Image image = decodeImage(Blob(std::move(file)), "input", {.srgb = data[0] % 2 == 1});
        if (image.data.size() != image.levelOffset(image.levels))
            std::abort();
    } catch (const Error&) {
    }
    return 0;
}
