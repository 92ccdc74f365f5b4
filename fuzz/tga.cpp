#include "asset/codecs.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace fxlab;
    const Bytes file = std::as_bytes(std::span(data, size));
    try {
        if (looksLikeTga(file))
            decodeTga(file, {});
    } catch (const Error&) {
    }
    return 0;
}
