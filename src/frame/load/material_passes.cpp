#include "frame/load/material_passes.hpp"

#include "base/file.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "frame/bind/well_known.hpp"
#include "scene/inputs.hpp"
#include "shader/shadertoy.hpp"

#include <algorithm>

namespace fxlab {
namespace {

template <class T>
void overlay(std::optional<T>& below, const std::optional<T>& above) {
    if (above)
        below = above;
}

MaterialStates overlaid(MaterialStates states, const MaterialStates& above) {
    overlay(states.blend, above.blend);
    overlay(states.depth, above.depth);
    overlay(states.stencil, above.stencil);
    overlay(states.writeMask, above.writeMask);
    overlay(states.cull, above.cull);
    overlay(states.fill, above.fill);
    overlay(states.frontCounterClockwise, above.frontCounterClockwise);
    overlay(states.depthClip, above.depthClip);
    overlay(states.depthBias, above.depthBias);
    return states;
}

MaterialStates statesOf(const hlsl::EffectPass& pass) {
    MaterialStates states{pass.blend, pass.depth, pass.stencil};
    if (const auto& raster = pass.raster) {
        states.cull = raster->cull;
        states.fill = raster->fill;
        states.frontCounterClockwise = raster->frontCounterClockwise;
        states.depthClip = raster->depthClip;
        states.depthBias = Vec3(raster->depthBias, raster->slopeBias, raster->biasClamp);
    }
    return states;
}

void addNames(const std::vector<ConstantBuffer>& buffers, const std::vector<Resource>& resources,
              DeclaredNames& names) {
    for (const ConstantBuffer& buffer : buffers) {
        for (const Variable& variable : buffer.variables) {
            names.variables.insert(variable.name);
            names.variablesOfBuffer[buffer.name].insert(variable.name);
        }
    }
    for (const Resource& resource : resources) {
        names.variables.insert(resource.name.substr(0, resource.name.find('[')));
        if (!resource.texture.empty())
            names.variables.insert(resource.texture);
    }
}

/// Of stages that run together. The vertex stage that fxlab supplies displaces nothing.
ShaderTraits traitsOfStages(const std::vector<StageFile>& stages) {
    ShaderTraits all{.noDisplacement = true};
    for (const StageFile& file : stages) {
        const ShaderTraits own = traitsOf(file);
        if (file.entry.stage == Stage::Pixel)
            all.linearLight = own.linearLight;
        else
            all.noDisplacement &= own.noDisplacement;
    }
    return all;
}

bool hasWord(std::string_view text, const std::string& word) {
    const auto isLetter = [&](size_t at) {
        return at < text.size() &&
               (std::isalnum(static_cast<unsigned char>(text[at])) || text[at] == '_');
    };
    for (size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1))
        if (!isLetter(at - 1) && !isLetter(at + word.size()))
            return true;
    return false;
}

/// From the first #if to the last #endif.
std::string_view conditionalPartOf(std::string_view text) {
    const size_t first = std::min(text.find("#if"), text.size());
    return text.substr(first, text.rfind("#endif") - first);
}

} // namespace

std::vector<Define> lightDefines(const Scene& scene) {
    std::vector<Define> defines;
    for (const auto& [type, name] : {std::pair(LightType::Directional, "DIRECTIONAL"),
                                     {LightType::Point, "POINT"},
                                     {LightType::Spot, "SPOT"}}) {
        const std::vector<uint32_t> lights = enabledLights(scene, type);
        const auto shadowed = std::count_if(lights.begin(), lights.end(),
                                            [&](uint32_t i) { return scene.lights[i].shadows; });
        defines.push_back({fmt::format("FXLAB_{}_LIGHTS", name), std::to_string(lights.size())});
        defines.push_back({fmt::format("FXLAB_{}_SHADOWS", name), std::to_string(shadowed)});
    }
    return defines;
}

MaterialLibrary::MaterialLibrary(const Scene& scene, const std::string& stdlibFolder,
                                 const ShaderLoader& shaders, LoadLog& log)
    : scene_(scene), stdlibFolder_(stdlibFolder), shaders_(shaders),
      log_(log), standard_{{"standard", scene.location}}, sceneDefines_(lightDefines(scene)),
      passes_(scene.materials.size() + 1), quadOrders_(passes_.size()), traits_(passes_.size()),
      compiledNames_(passes_.size()) {
    sceneDefines_.insert(sceneDefines_.end(), scene.defines.begin(), scene.defines.end());
    parallelFor(passes_.size(), [&](size_t i) {
        const auto index =
            i < scene.materials.size() ? std::optional(static_cast<uint32_t>(i)) : std::nullopt;
        passes_[i] = passesOf(index);
        const std::vector<StageFile>& stages = passes_[i].front().stages;
        for (const StageFile& file : stages)
            log.dependOn(file.path);
        traits_[i] = traitsOfStages(stages);
        if (std::none_of(stages.begin(), stages.end(),
                         [](const auto& file) { return file.entry.stage == Stage::Hull; }))
            return;
        const auto program = shaders.program({stages, defines(index), {.complete = true}}, log);
        const CompiledStage* domain = program->find(Stage::Domain);
        if (domain && program->find(Stage::Hull)->inputControlPoints == 4)
            quadOrders_[i] = domain->quadOrder;
    });
}

const Material& MaterialLibrary::material(std::optional<uint32_t> index) const {
    return index ? scene_.materials[*index] : standard_;
}

const std::vector<MaterialPass>& MaterialLibrary::passes(std::optional<uint32_t> index) const {
    return passes_[slotOf(index)];
}

StageFile MaterialLibrary::standard(Stage stage) const {
    return {joinPath(stdlibFolder_, standardShaderFile),
            {stage == Stage::Vertex ? "VS" : "PS", stage}};
}

std::vector<MaterialPass> MaterialLibrary::passesOf(std::optional<uint32_t> index) const {
    const Material& source = material(index);
    if (!source.effect)
        return {{source.stages.empty() ? std::vector{standard(Stage::Pixel)} : source.stages,
                 source.states}};
    const auto& [path, technique, location] = *source.effect;
    const auto module = shaders_.module(path, defines(index), log_, location);
    std::vector<MaterialPass> passes;
    MaterialStates states;
    for (const hlsl::EffectPass& pass : findTechnique(*module, technique, location).passes) {
        states = overlaid(states, statesOf(pass));
        if (pass.stages.empty())
            continue;
        passes.push_back({{}, overlaid(states, source.states)});
        for (const hlsl::EntryPoint& entry : pass.stages)
            passes.back().stages.push_back({path, entry});
    }
    if (passes.empty())
        fail(location, "no pass of this technique sets a shader");
    return passes;
}

std::vector<StageFile> MaterialLibrary::complete(const MaterialPass& pass, Pass::Kind kind) const {
    std::vector<StageFile> stages = pass.stages;
    const Stage first = stages.front().entry.stage;
    if (first != Stage::Vertex && first != Stage::Compute)
        stages.insert(stages.begin(),
                      kind == Pass::Kind::Draw
                          ? standard(Stage::Vertex)
                          : StageFile{joinPath(stdlibFolder_, "fxlab/fullscreen.hlsl"),
                                      {"VS", Stage::Vertex}});
    return stages;
}

std::optional<float> MaterialLibrary::displacement(std::optional<uint32_t> index) const {
    return traits_[slotOf(index)].noDisplacement ? material(index).displacement.value_or(0)
                                                 : material(index).displacement;
}

bool MaterialLibrary::usesStencil() const {
    for (const std::vector<MaterialPass>& passes : passes_)
        for (const MaterialPass& pass : passes)
            if (pass.states.stencil && pass.states.stencil->enable)
                return true;
    return false;
}

std::vector<Define> MaterialLibrary::defines(std::optional<uint32_t> index) const {
    std::vector<Define> defines = sceneDefines_;
    defines.insert(defines.end(), material(index).defines.begin(), material(index).defines.end());
    return defines;
}

void MaterialLibrary::noteProgram(std::optional<uint32_t> index, const Program& program) {
    for (const CompiledStage& stage : program.stages)
        addNames(stage.constantBuffers, stage.resources, compiledNames_[slotOf(index)]);
}

DeclaredNames MaterialLibrary::namesOf(std::optional<uint32_t> index) const {
    DeclaredNames names = compiledNames_[slotOf(index)];
    for (const MaterialPass& pass : passes(index)) {
        for (const StageFile& file : pass.stages) {
            if (languageOf(file.path) != Language::Hlsl)
                continue;
            const auto module =
                shaders_.module(file.path, defines(index), log_, file.entry.wantedAt);
            addNames(hlsl::constantBuffersOf(*module), hlsl::resourcesOf(*module), names);
        }
    }
    return names;
}

/// A variable may be declared under an #if that is now off, or be unused in a language that
/// reports only what is used. Its value must not become an error when a define is switched.
bool MaterialLibrary::mayDeclare(std::optional<uint32_t> index, const std::string& name) const {
    for (const MaterialPass& pass : passes(index)) {
        for (const StageFile& file : pass.stages) {
            const auto source = readSource(file.path, file.entry.wantedAt);
            if (name.starts_with("iChannel") && isShadertoy(*source))
                return true;
            if (languageOf(file.path) != Language::Hlsl) {
                if (hasWord(source->text, name))
                    return true;
                continue;
            }
            LoadLog read;
            shaders_.module(file.path, defines(index), read, file.entry.wantedAt);
            for (const std::string& path : read.files())
                if (isFile(path) && hasWord(conditionalPartOf(readSource(path)->text), name))
                    return true;
        }
    }
    return false;
}

void MaterialLibrary::requireVariables(const Node& values,
                                       const std::vector<std::optional<uint32_t>>& materials,
                                       const std::string& owner,
                                       const std::set<std::string>& exempt) const {
    const auto any = [&](auto test) {
        return std::any_of(materials.begin(), materials.end(), test);
    };
    const auto require = [&](const Node& value, const std::set<std::string>& names,
                             const std::string& holder) {
        if (!names.contains(value.key) &&
            !any([&](auto index) { return mayDeclare(index, value.key); }))
            fail(value.keyLocation, "{} has no variable '{}'{}", holder, value.key,
                 didYouMean(value.key, std::vector(names.begin(), names.end())));
    };
    for (const Node& value : values.items) {
        // The second test parses files, so it comes last.
        if (exempt.contains(value.key) || any([&](auto index) {
                return compiledNames_[slotOf(index)].variables.contains(value.key);
            }) ||
            any([&](auto index) { return namesOf(index).variables.contains(value.key); }))
            continue;
        std::set<std::string> variables;
        std::set<std::string> inBuffer;
        for (const auto index : materials) {
            DeclaredNames names = namesOf(index);
            variables.merge(names.variables);
            inBuffer.merge(names.variablesOfBuffer[value.key]);
        }
        if (inBuffer.empty())
            require(value, variables, owner);
        else if (!value.is(Node::Kind::Table))
            fail(value.location, "'{}' is a cbuffer; give its variables, as in {{ {} = ... }}",
                 value.key, *inBuffer.begin());
        else
            for (const Node& item : value.items)
                require(item, inBuffer, "cbuffer '" + value.key + "'");
    }
}

} // namespace fxlab
