#pragma once

#include "hlsl/compiler.hpp"
#include "support/support.hpp"

namespace fxlab::test {

/// Compiles texts as the file "test.hlsl", and keeps their warnings.
class Build {
public:
    std::shared_ptr<const hlsl::Module> parse(const std::string& text,
                                              const std::string& name = "test.hlsl") {
        return hlsl::parse(std::make_shared<const Source>(Source{name, text}), {}, log);
    }

    /// Links and validates the named entry points.
    std::vector<CompiledStage> link(const std::string& text,
                                    const std::vector<hlsl::EntryPoint>& entries,
                                    hlsl::LinkOptions options = {}) {
        options.validateIr = true;
        const auto module = parse(text);
        std::vector<hlsl::StageSource> sources;
        sources.reserve(entries.size());
        for (const hlsl::EntryPoint& entry : entries)
            sources.push_back({module, entry});
        std::vector<CompiledStage> stages = hlsl::compile(sources, options, log);
        for (const CompiledStage& stage : stages)
            hlsl::optimize(stage);
        return stages;
    }

    CompiledStage pixel(const std::string& text) { return link(text, {{"main", Stage::Pixel}})[0]; }

    /// Compiles each entry point that the text reveals.
    void all(const std::string& text) {
        const auto module = parse(text);
        for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(*module)) {
            const hlsl::StageSource source{module, entry};
            hlsl::optimize(hlsl::compile({&source, 1}, {.validateIr = true}, log)[0]);
        }
    }

    std::string warnings() const { return Error(log.diagnostics()).what(); }

    LoadLog log;
};

/// A pixel shader with this body.
inline std::string mainWith(const std::string& body) {
    return "float4 main(float4 p : SV_Position) : SV_Target { " + body + " }";
}

} // namespace fxlab::test
