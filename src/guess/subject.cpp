#include "guess/subject.hpp"

#include "base/file.hpp"
#include "base/text.hpp"
#include "frame/bind/well_known.hpp"

#include <algorithm>

namespace fxlab::guess {
namespace {

/// Whether every shape, or the engine itself, gives an input its values.
bool isSupplied(const SignatureElement& input) {
    return isSpelled(input.semantic, "world instanceworld instancetransform transform "
                                     "instanceposition instancepos instancecolor") ||
           (input.index == 0 &&
            isSpelled(input.semantic, "position svposition pos normal texcoord uv tex texture "
                                      "texcoords tangent binormal bitangent"));
}

void addParameter(Subject& subject, const BoundValue& bound) {
    const std::string name = bound.resource ? bound.resource->name : join(bound.path, ".");
    const auto known = std::ranges::find(subject.parameters, name, &Parameter::name);
    if (known != subject.parameters.end()) {
        if (bound.source < known->bound.source)
            known->bound = bound;
        return;
    }
    const size_t bracket = std::min(name.find('['), name.size());
    // The state block of a sampler2D names its texture, which says more.
    const std::string spoken = bound.resource && !bound.resource->texture.empty()
                                   ? bound.resource->texture
                                   : name.substr(0, bracket);
    Parameter parameter{bound, name, Words(spoken), Words(spoken.substr(spoken.rfind('.') + 1))};
    if (bracket < name.size())
        parameter.element = static_cast<uint32_t>(std::strtoul(&name[bracket + 1], nullptr, 10));
    const hlsl::PipelineUses& uses = subject.uses;
    if (bound.resource && uses.textures.contains(name))
        parameter.uses = uses.textures.at(name);
    else if (uses.uniforms.contains(name))
        parameter.uses = {uses.uniforms.at(name)};
    parameter.uses.components.resize(4);
    subject.parameters.push_back(std::move(parameter));
}

} // namespace

bool Parameter::isTexture() const {
    return bound.resource && (bound.resource->kind == ResourceKind::Texture ||
                              bound.resource->kind == ResourceKind::CombinedSampler);
}

bool Subject::mentions(std::string_view words) const {
    return std::ranges::any_of(parameters,
                               [&](const Parameter& one) { return one.words.has(words); });
}

bool Subject::isAbout(std::string_view words) const {
    return mentions(words) || Words(stemOf(bare.stages.back().path)).has(words);
}

bool Subject::showsDepth() const {
    if (!analysed || has(Stage::Compute) || !has(Stage::Vertex))
        return false;
    const auto pixel = uses.inputs.find("SV_POSITION");
    const bool readsDepth =
        uses.color.projected || (uses.color.inputs.empty() && uses.conditions.projected) ||
        (pixel != uses.inputs.end() && pixel->second.components[2].has(Usage::Color));
    const bool colored = std::ranges::any_of(uses.textures, [&](const auto& texture) {
        return !uses.position.textures.contains(texture.first) &&
               (texture.second.all.has(Usage::Color) || texture.second.coordinates.projected);
    });
    return !uses.writesColor || (readsDepth && !colored && !isLit());
}

const hlsl::VectorUses& Subject::usesOf(const SignatureElement& input) const {
    static const hlsl::VectorUses unused{std::vector<hlsl::ValueUses>(4)};
    const auto found = uses.inputs.find(hlsl::inputKey(input));
    return found == uses.inputs.end() ? unused : found->second;
}

std::optional<hlsl::PipelineUses> analyse(const std::vector<StageFile>& stages,
                                          const std::vector<Define>& defines,
                                          const ShaderLoader& shaders, LoadLog& log) {
    std::vector<hlsl::StageSource> sources;
    for (const auto& [path, entry] : stages) {
        if (languageOf(path) != Language::Hlsl)
            return std::nullopt;
        sources.push_back({shaders.module(path, defines, log), entry});
    }
    return hlsl::findUses(sources, log);
}

void findParameters(Subject& subject) {
    const LoadedScene& plain = *subject.plain;
    for (const LoadedPass& pass : plain.passes) {
        if (pass.role != PassRole::Scene)
            continue;
        for (const Drawable& drawable : *pass.drawables)
            if (drawable.material && plain.scene.materials[*drawable.material].name == "main")
                for (const BoundValue& bound : plain.valuesOfSetup[drawable.setup])
                    addParameter(subject, bound);
    }
    const CompiledStage* vertex = subject.program->find(Stage::Vertex);
    if (!vertex || !subject.analysed)
        return;
    for (const SignatureElement& input : vertex->inputs)
        if (input.location && !isSupplied(input))
            subject.missingInputs.push_back(input);
}

} // namespace fxlab::guess
