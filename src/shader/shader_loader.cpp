#include "shader/shader_loader.hpp"

#include "base/file.hpp"
#include "base/hash.hpp"
#include "hlsl/file_provider.hpp"
#include "shader/glsl.hpp"
#include "shader/glsl_watch.hpp"
#include "shader/shadertoy.hpp"
#include "shader/spirv.hpp"

#include <algorithm>

namespace fxlab {
namespace {

std::optional<Stage> stageOfGlslExtension(const std::string& extension) {
    constexpr std::array<std::string_view, stageCount> extensions = {".vert", ".tesc", ".tese",
                                                                     ".geom", ".frag", ".comp"};
    const auto* found = std::find(extensions.begin(), extensions.end(), extension);
    if (found == extensions.end())
        return std::nullopt;
    return static_cast<Stage>(found - extensions.begin());
}

std::string keyOf(const hlsl::ParseOptions& options) {
    std::string key;
    for (const Define& define : options.defines)
        key += fmt::format("\n-D{}={}", define.name, define.value);
    for (const std::string& folder : options.includeFolders)
        key += "\n-I" + folder;
    return key;
}

/// Optimising can show a resource to be unused, as when a uniform argument switches it off.
void dropUnbound(CompiledStage& stage) {
    const std::vector<uint32_t> bindings = bindingsOf(stage.spirv);
    const auto gone = [&](uint32_t binding) {
        return std::find(bindings.begin(), bindings.end(), binding) == bindings.end();
    };
    std::erase_if(stage.constantBuffers, [&](const auto& buffer) { return gone(buffer.binding); });
    std::erase_if(stage.resources, [&](const Resource& resource) {
        return gone(resource.binding) && gone(resource.counterBinding.value_or(resource.binding));
    });
}

/// Each HLSL input is a variable of its own, so one that is gone needs no attribute.
void dropUnreadInputs(CompiledStage& vertex) {
    const std::vector<uint32_t> locations = inputLocationsOf(vertex.spirv);
    for (SignatureElement& input : vertex.inputs)
        if (std::find(locations.begin(), locations.end(), input.location) == locations.end())
            input.location.reset();
}

void requireSupplied(const CompiledStage& producer, const CompiledStage& consumer) {
    for (const SignatureElement& input : consumer.inputs) {
        const auto supplies = [&](const SignatureElement& output) {
            return output.location == input.location && output.scalar == input.scalar &&
                   output.components >= input.components;
        };
        if (input.location &&
            std::none_of(producer.outputs.begin(), producer.outputs.end(), supplies))
            fail(consumer.location,
                 "the {} shader reads {} components at location {}, which the {} shader '{}' in {} "
                 "does not write",
                 stageName(consumer.stage), input.components, *input.location,
                 stageName(producer.stage), producer.entry, producer.location.source->name);
    }
}

} // namespace

uint32_t bindingAfter(const std::vector<CompiledStage>& stages) {
    uint32_t next = 0;
    for (const CompiledStage& stage : stages) {
        for (const ConstantBuffer& buffer : stage.constantBuffers)
            next = std::max(next, buffer.binding + 1);
        for (const Resource& resource : stage.resources)
            next = std::max({next, resource.binding + 1, resource.counterBinding.value_or(0) + 1});
    }
    return next;
}

Define parseDefine(const std::string& text) {
    const size_t equals = text.find('=');
    return {text.substr(0, equals), equals == std::string::npos ? "1" : text.substr(equals + 1)};
}

Language languageOf(std::string_view path) {
    const std::string extension = extensionOf(path);
    if (extension == ".spv")
        return Language::Spirv;
    return extension == ".glsl" || extension == ".json" || stageOfGlslExtension(extension)
               ? Language::Glsl
               : Language::Hlsl;
}

std::optional<Stage> stageOfFile(const std::string& path) {
    if (languageOf(path) == Language::Spirv)
        return firstStageOf(readSpirv(path, {}));
    const auto stage = stageOfGlslExtension(extensionOf(path));
    return stage ? stage : stageOfGlslExtension(extensionOf(stemOf(path)));
}

hlsl::ParseOptions ShaderLoader::optionsWith(const std::vector<Define>& defines) const {
    std::map<std::string, std::string> values;
    for (const auto* list : {&defines, &options_.defines})
        for (const Define& define : *list)
            values[define.name] = define.value;
    hlsl::ParseOptions options{.includeFolders = options_.includeFolders, .files = options_.files};
    for (const auto& [name, value] : values)
        options.defines.push_back({name, value});
    return options;
}

std::shared_ptr<const hlsl::Module> ShaderLoader::module(const std::string& path,
                                                         const std::vector<Define>& defines,
                                                         LoadLog& log,
                                                         const Location& wantedAt) const {
    const hlsl::ParseOptions options = optionsWith(defines);
    return memo_.get<hlsl::Module>("module " + path + keyOf(options), log, [&](LoadLog& own) {
        own.dependOn(path);
        return parseHlsl(options.files ? options.files->read(path, wantedAt)
                                       : readSource(path, wantedAt),
                         options, own);
    });
}

std::shared_ptr<const Program> ShaderLoader::program(const ProgramRequest& request,
                                                     LoadLog& log) const {
    const hlsl::LinkOptions& link = request.link;
    std::string key =
        fmt::format("program {} {} {} {} {} {}", link.complete, link.pointTopology,
                    link.colorTargets, link.dualSource, link.samples, link.warnOfOrder);
    if (link.probe)
        key += link.probe->key();
    for (const auto& [path, entry] : request.stages)
        key += fmt::format("\n{} {}:{} {}", stageCode(entry.stage), path, entry.name,
                           entry.compileExpression.value_or(~0U));
    return memo_.get<Program>(key + keyOf(optionsWith(request.defines)), log, [&](LoadLog& own) {
        auto program = std::make_shared<Program>(Program{compile(request, own)});
        for (CompiledStage& stage : program->stages) {
            dropUnbound(stage);
            program->hash = hashBytes(std::as_bytes(std::span(stage.spirv)), program->hash);
        }
        return program;
    });
}

std::vector<CompiledStage> ShaderLoader::compile(const ProgramRequest& request,
                                                 LoadLog& log) const {
    std::vector<CompiledStage> stages;
    const std::vector<StageFile>& files = request.stages;
    while (stages.size() < files.size()) {
        const size_t first = stages.size();
        std::vector<hlsl::StageSource> run;
        for (size_t i = first; i < files.size() && languageOf(files[i].path) == Language::Hlsl; ++i)
            run.push_back({module(files[i].path, request.defines, log, files[i].entry.wantedAt),
                           files[i].entry});
        if (run.empty()) {
            stages.push_back(loadForeign(files[first], request.defines, bindingAfter(stages), log,
                                         request.link.probe.get()));
        } else {
            hlsl::LinkOptions link = request.link;
            // Outputs must stay where a foreign stage may read them.
            if (const size_t next = first + run.size(); next < files.size())
                link.complete &= files[next].entry.stage == Stage::Pixel &&
                                 loadForeign(files[next], request.defines, 0, log).inputs.empty();
            link.firstBinding = bindingAfter(stages);
            for (CompiledStage& stage : hlsl::compile(run, link, log)) {
                optimize(stage);
                if (stage.stage == Stage::Vertex)
                    dropUnreadInputs(stage);
                stages.push_back(std::move(stage));
            }
        }
        if (first > 0)
            requireSupplied(stages[first - 1], stages[first]);
    }
    return stages;
}

void ShaderLoader::optimize(CompiledStage& stage) const {
    const std::string key = "shaders/" + digestOf(std::as_bytes(std::span(stage.spirv)));
    if (const auto cached = cache_.find(key)) {
        stage.spirv = wordsOf(cached->bytes());
        return;
    }
    stage.spirv = hlsl::optimize(stage);
    cache_.store(key, std::as_bytes(std::span(stage.spirv)));
}

CompiledStage ShaderLoader::loadForeign(const StageFile& file, const std::vector<Define>& defines,
                                        uint32_t firstBinding, LoadLog& log,
                                        const DebugProbe* probe) const {
    std::optional<GlslWatch> watch;
    if (probe && probe->kind == DebugProbe::Kind::Paint)
        watch.emplace(probe->watches.front());
    log.dependOn(file.path);
    std::vector<uint32_t> spirv;
    if (languageOf(file.path) == Language::Spirv)
        spirv = readSpirv(file.path, file.entry.wantedAt);
    else if (const auto source = readSource(file.path, file.entry.wantedAt); isShadertoy(*source))
        spirv =
            compileShadertoy(source, optionsWith(defines), cache_, log, watch ? &*watch : nullptr);
    else
        spirv = compileGlsl(source, file.entry.stage, optionsWith(defines), cache_, log, nullptr,
                            watch ? &*watch : nullptr);
    CompiledStage stage = reflectSpirv(spirv, file.entry, wholeFile(file.path), firstBinding);
    stage.reachesWatch = watch && watch->isInserted();
    stage.paintsWatch = stage.reachesWatch && stage.stage == Stage::Pixel;
    return stage;
}

} // namespace fxlab
