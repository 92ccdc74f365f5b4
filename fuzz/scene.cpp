#include "scene/scene.hpp"
#include "base/text.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace fxlab;
    const std::string text = decodeText(std::as_bytes(std::span(data, size)));
    LoadLog log;
    try {
        readScene(parseToml(std::make_shared<const Source>(Source{"scene.toml", text})), {}, log);
    } catch (const Error&) {
    }
    return 0;
}
