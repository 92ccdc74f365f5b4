#include "hlsl/compiler.hpp"

#include <cstdio>
#include <cstdlib>

namespace {

using namespace fxlab;

/// Any input may be refused, but the IR and the SPIR-V that the compiler does make must be valid.
void build(const std::vector<hlsl::StageSource>& stages, bool complete, LoadLog& log) {
    std::vector<CompiledStage> compiled;
    try {
        compiled = hlsl::compile(stages, {.complete = complete, .validateIr = true}, log);
    } catch (const Error&) {
    }
    try {
        for (const CompiledStage& stage : compiled)
            hlsl::optimize(stage);
    } catch (const Error& error) {
        std::fputs(error.what(), stderr);
        std::abort();
    }
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string text(data, data + size);
    // An include with a path in it could name any file of the machine.
    for (size_t at = 0; (at = text.find("include", at)) != std::string::npos; ++at) {
        if (text.find_first_of("/\\", at) < text.find('\n', at))
            return 0;
    }
    LoadLog log;
    try {
        const auto module =
            hlsl::parse(std::make_shared<const Source>(Source{"input", text}), {}, log);
        hlsl::constantBuffersOf(*module);
        hlsl::resourcesOf(*module);
        for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(*module))
            build({{module, entry}}, false, log);
        for (const hlsl::Technique& technique : hlsl::techniquesOf(*module)) {
            for (const hlsl::EffectPass& pass : technique.passes) {
                std::vector<hlsl::StageSource> stages;
                for (const hlsl::EntryPoint& entry : pass.stages)
                    stages.push_back({module, entry});
                build(stages, true, log);
            }
        }
    } catch (const Error&) {
    }
    return 0;
}
