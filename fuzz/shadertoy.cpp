#include "shader/shadertoy_export.hpp"
#include "shader/zero_locals.hpp"

#include <cstdlib>

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    using namespace fxlab;
    const auto json = std::make_shared<const Source>(Source{"input.json", {data, data + size}});
    LoadLog log;
    try {
        const Toy toy = readToyExport(json, log);
        if (toy.passes.back().key != toyImageKey)
            std::abort();
        for (const ToyPass& pass : toy.passes) {
            withZeroedLocals(pass.code->text);
            for (const ToyChannel& channel : pass.channels)
                if (channel.kind == ToyChannel::Kind::Buffer && !toy.find(channel.source))
                    std::abort();
        }
    } catch (const Error&) {
    }
    return 0;
}
