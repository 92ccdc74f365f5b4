#include "guess/pipeline.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "guess/sets.hpp"
#include "guess/subject.hpp"

#include <algorithm>
#include <cctype>

namespace fxlab::guess {
namespace {

/// The name that stands at a place in a source.
std::string nameAt(const Location& at) {
    const std::vector<std::string> lines =
        at.source ? split(at.source->text, '\n') : std::vector<std::string>();
    if (at.line == 0 || at.line > lines.size() || at.column == 0 ||
        at.column > lines[at.line - 1].size())
        return "";
    return lines[at.line - 1].substr(at.column - 1, at.length);
}

/// The member of Surface, in stdlib/fxlab/stand_ins/vertex.hlsl, that suits a pixel shader's input.
const char* memberFor(const SignatureElement& input, const hlsl::PipelineUses& uses) {
    const Words words(nameAt(input.declaredAt) + " " + lowercase(input.semantic));
    const auto found = uses.inputs.find(hlsl::inputKey(input));
    const hlsl::VectorUses own = found == uses.inputs.end()
                                     ? hlsl::VectorUses{std::vector<hlsl::ValueUses>(4)}
                                     : found->second;
    if (input.components == 4 && own.components[3].has(Usage::Divisor))
        return words.has("light shadow") ? "lightClip" : "clip";
    if (input.components == 1)
        return "one";
    if (input.components == 2)
        return "uv";
    constexpr std::array<std::pair<std::string_view, const char*>, 9> members = {{
        {"binormal bitangent", "binormal"},
        {"normal nrm", "normal"},
        {"tangent", "tangent"},
        {"shadow", "lightClip"},
        {"light", "toLight"},
        {"view eye camera cam", "toEye"},
        {"world pos position", "world"},
        {"color colour col diffuse tint", "color"},
        {"uv tex coord", "uv"},
    }};
    for (const auto& [names, member] : members)
        if (words.has(names) && (std::string_view(member) != "uv" ||
                                 own.all.has(Usage::Coordinate) || input.index == 0))
            return member;
    return own.all.has(Usage::Term) ? "world" : "normal";
}

std::string outputsFor(const StageFile& pixel, const ShaderLoader& shaders, LoadLog& log) {
    const hlsl::StageSource source{shaders.module(pixel.path, {}, log), pixel.entry};
    const hlsl::PipelineUses uses = hlsl::findUses({&source, 1}, log);
    std::vector<std::string> outputs;
    for (const SignatureElement& input : hlsl::signatureOf(source, log).inputs) {
        const char* type = input.scalar == Scalar::Float ? "float"
                           : input.scalar == Scalar::Int ? "int"
                                                         : "uint";
        if (!input.semantic.starts_with("SV_"))
            outputs.push_back(fmt::format("OUT({}{}, {}{}, {})", type, input.components,
                                          input.semantic, input.index, memberFor(input, uses)));
    }
    return join(outputs, " ");
}

/// Whether it reads COLOR0 and TEXCOORD0, as the pixel shader of a sprite does, and no more.
bool drawsSprite(const StageFile& pixel, const ShaderLoader& shaders, LoadLog& log) {
    const hlsl::StageSignature signature =
        hlsl::signatureOf({shaders.module(pixel.path, {}, log), pixel.entry}, log);
    std::set<std::string> read;
    for (size_t i = 0; i < signature.inputs.size(); ++i)
        if (signature.read[i])
            read.insert(signature.inputs[i].semantic + std::to_string(signature.inputs[i].index));
    return read == std::set<std::string>{"COLOR0", "TEXCOORD0"};
}

} // namespace

std::string addVertexShader(BareInputs& bare, const std::string& stdlibFolder,
                            const ShaderLoader& shaders, LoadLog& log) {
    if (bare.has(Stage::Vertex) || !bare.has(Stage::Pixel) || bare.technique ||
        std::ranges::any_of(bare.stages, [](const StageFile& file) {
            return languageOf(file.path) != Language::Hlsl;
        }))
        return "";
    const StageFile pixel = bare.stages.back();
    const bool alone = bare.stages.size() == 1;
    if (alone && needsNoVertexShader(pixel, shaders, log))
        return "";
    if (std::vector<StageFile> chain = completeFromSiblings(bare.stages, shaders, log);
        !chain.empty()) {
        bare.stages = std::move(chain);
        return "it lies beside the pixel shader, and writes what that reads";
    }
    if (!alone || drawsSprite(pixel, shaders, log))
        return "";
    bare.defines = {{"OUTPUTS", outputsFor(pixel, shaders, log)}};
    bare.stages.insert(bare.stages.begin(),
                       {joinPath(stdlibFolder, suppliedVertexShader), {"VS", Stage::Vertex}});
    return "it writes what the pixel shader reads";
}

std::string richestTechnique(const std::string& path, const ShaderLoader& shaders, LoadLog& log) {
    // Effects list their variants from plain to rich, and there can be hundreds.
    constexpr size_t mostTried = 6;
    std::vector<const hlsl::Technique*> runnable;
    const auto module = shaders.module(path, {}, log);
    for (const hlsl::Technique& technique : hlsl::techniquesOf(*module))
        if (technique.errors.empty() && !technique.passes.empty() &&
            !technique.passes.front().stages.empty())
            runnable.push_back(&technique);
    if (runnable.size() == 1)
        return runnable.front()->name;
    std::string best;
    std::tuple<bool, size_t, size_t> bestScore;
    for (size_t i = 0; i < std::min(runnable.size(), mostTried); ++i) {
        std::vector<hlsl::StageSource> stages;
        for (const hlsl::EntryPoint& entry : runnable[i]->passes.front().stages)
            stages.push_back({module, entry});
        try {
            LoadLog quiet;
            const hlsl::PipelineUses uses = hlsl::findUses(stages, quiet);
            // Depth alone shows best on several objects, which the plainest technique can draw.
            const auto score =
                uses.writesColor
                    ? std::tuple(true, stages.size(), uses.textures.size() + uses.color.hasNormal())
                    : decltype(bestScore)();
            if (best.empty() || score > bestScore)
                std::tie(best, bestScore) = std::pair(runnable[i]->name, score);
        } catch (const Error&) {
            continue; // If none compiles, the first shows its error.
        }
    }
    return best;
}

} // namespace fxlab::guess
