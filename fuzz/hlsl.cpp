#include "hlsl/compiler.hpp"
#include "hlsl/file_provider.hpp"

#include <cstdio>
#include <cstdlib>

namespace {

using namespace fxlab;

/// An include could name any file of the machine.
class NoFiles : public hlsl::FileProvider {
    std::optional<std::string> find(std::string_view, std::string_view) const override {
        return {};
    }
};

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
    const NoFiles files;
    LoadLog log;
    // Whatever the text holds, this gives a module and throws nothing.
    const auto module = hlsl::analyze(std::make_shared<const Source>(Source{"input", text}),
                                      {.files = &files}, log);
    try {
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
