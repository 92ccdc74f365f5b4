#include "lsp/features/binding.hpp"

#include "base/text.hpp"
#include "frame/bind/well_known.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

constexpr size_t mostValuesListed = 4;
constexpr size_t longestValueShown = 80;

/// The entries of `values` that may reach a variable, as a sentence. Empty if there are none.
std::string sceneValuesText(const SceneFile* file, const std::string& shader,
                            const std::string& buffer, const std::string& name) {
    if (!file || !file->scene)
        return {};
    const Scene& scene = *file->scene;
    const auto usesShader = [&](std::optional<uint32_t> material) {
        return material && std::ranges::count(shadersOf(scene.materials[*material]), shader) > 0;
    };
    std::vector<const Node*> tables;
    for (const Object& object : scene.objects)
        tables.push_back(usesShader(object.material) ? &object.values : nullptr);
    for (const Pass& pass : scene.passes)
        tables.push_back(!pass.material || usesShader(pass.material) ? &pass.values : nullptr);
    for (uint32_t i = 0; i < scene.materials.size(); ++i)
        tables.push_back(usesShader(i) ? &scene.materials[i].values : nullptr);
    tables.push_back(&scene.values);
    std::erase(tables, nullptr);

    std::vector<std::string> entries;
    for (const Node* table : tables) {
        const Node* own = findPath(*table, {buffer, name});
        const Node* value = own ? own : table->find(name);
        if (!value || !value->keyLocation.source || entries.size() == mostValuesListed)
            continue;
        const std::string text = toToml(*value);
        entries.push_back(
            fmt::format("`{}` ({}:{})", text.size() > longestValueShown ? "..." : text,
                        fileNameOf(value->keyLocation.source->name), value->keyLocation.line));
    }
    return entries.empty() ? "" : fmt::format("The scene sets it to {}.", join(entries, ", "));
}

std::string matrixText(const MatrixRecipe& recipe) {
    std::vector<std::string> factors;
    for (const auto& [isUsed, name] : {std::pair(recipe.world, "world"),
                                       {recipe.view, "view"},
                                       {recipe.projection, "projection"},
                                       {recipe.texture, "texture"}}) {
        if (isUsed)
            factors.emplace_back(name);
    }
    if (factors.empty())
        return "the identity matrix";
    std::string matrix = fmt::format("the {} matrix", join(factors, " × "));
    if (!recipe.inverse && !recipe.transpose)
        return matrix;
    return fmt::format("the {}{}of {}", recipe.inverse ? "inverse " : "",
                       recipe.transpose ? "transpose " : "", matrix);
}

const char* quantityText(Quantity quantity) {
    using enum Quantity;
    switch (quantity) {
    case Time: return "the seconds since the start";
    case DeltaTime: return "the seconds since the last frame";
    case Frame: return "the frame's number";
    case FrameRate: return "the frames a second";
    case Date: return "the date and the time of day";
    case Mouse:
    case ShadertoyMouse: return "the pointer's position, and where it was pressed";
    case Layer: return "the layer being drawn";
    case Resolution: return "the viewport's size in pixels";
    case Height: return "the viewport's height in pixels";
    case TexelSize: return "1 over the viewport's size";
    case Aspect: return "the viewport's width over its height";
    case ViewPosition: return "the camera's position";
    case ViewDirection: return "the camera's direction";
    case Near: return "the distance to the near plane";
    case Far: return "the distance to the far plane";
    case DepthTerms: return "the terms that turn a distance into depth";
    case ObjectPosition: return "the position of the object being drawn";
    default: return "a value of the frame";
    }
}

bool isLightProperty(const std::string& property, bool isMatrix) {
    LoadedScene oneLight;
    oneLight.scene.lights.emplace_back();
    oneLight.lights.emplace_back();
    const auto value = lightProperty(oneLight, 0, property);
    const auto* uniform = value ? std::get_if<AutomaticUniform>(&*value) : nullptr;
    return value && isMatrix == (uniform && uniform->quantity == Quantity::Matrix);
}

/// What one spelling of a variable's name stands for; empty if nothing.
std::string meaningOf(const std::string& spelling, const Variable& variable,
                      const ConstantBuffer& buffer) {
    if (!variable.members.empty()) {
        if (lightsNamed(Scene(), spelling))
            return "the properties of the scene's lights, member by member";
        return spelling == "material" ? "the model's material, member by member" : "";
    }
    if (const auto recipe = matrixNamed(spelling);
        recipe && variable.isMatrix && variable.elements == 0)
        return matrixText(*recipe);
    if (variable.elements == 0 && !variable.isMatrix) {
        if (const auto uniform = frameQuantityNamed(spelling))
            return quantityText(uniform->quantity);
        if (spelling == "lightcount" || spelling == "numlights")
            return "the number of lights";
    }
    if (spelling == "keystates" && variable.columns == 4)
        return "the state of each key";
    const auto property = lightPropertyNamed(spelling);
    if ((property || lowercase(buffer.name).find("light") != std::string::npos) &&
        isLightProperty(property.value_or(spelling), variable.isMatrix)) {
        return fmt::format("the `{}` of {}", property.value_or(spelling),
                           variable.elements > 0 ? "each light" : "the scene's light");
    }
    if (!variable.isMatrix && materialProperty({}, spelling, 0))
        return "a value of the model's material";
    return {};
}

} // namespace

std::string describeBinding(const Variable& variable, const ConstantBuffer& buffer,
                            const SceneFile* scene, const std::string& shader) {
    if (std::string text = sceneValuesText(scene, shader, buffer.name, variable.name);
        !text.empty())
        return text;
    for (const std::string& name : {variable.semantic, variable.name}) {
        for (const std::string& spelling : spellingsOf(name)) {
            if (const std::string meaning = meaningOf(spelling, variable, buffer); !meaning.empty())
                return fmt::format("fxlab knows `{}`, and fills it with {}.", name, meaning);
        }
    }
    if (variable.hasInitializer)
        return "It keeps its initialiser, unless a scene's `values` set it.";
    return "fxlab does not know this name. In a scene it is zero, unless `values` set it.";
}

std::string describeBinding(const Resource& resource, const SceneFile* scene,
                            const std::string& shader) {
    const std::string name = resource.name.substr(0, resource.name.find('['));
    if (std::string text = sceneValuesText(scene, shader, "", name); !text.empty())
        return text;
    if (resource.kind == ResourceKind::Sampler) {
        return resource.samplerState
                   ? "It has the states of its block, unless `values` set others."
                   : "It filters linearly, unless a scene's `values` say otherwise.";
    }
    if (resource.kind != ResourceKind::Texture && resource.kind != ResourceKind::CombinedSampler)
        return "A scene's `values` can bind a buffer or a render target to it.";
    if (namesShadowMap(name))
        return fmt::format("fxlab knows `{}`, and binds the lights' shadow maps.", name);
    for (const std::string& each : {resource.semantic, name, resource.texture}) {
        if (const auto kind = mapNamed(each))
            return fmt::format("fxlab knows `{}`, and binds the model's {} map.", each,
                               mapName(*kind));
    }
    return resource.slot == 0 && resource.dimension == Dimension::Texture2D
               ? "At t0 it gets the model's diffuse map, unless a scene's `values` set it."
               : "fxlab does not know this name. Give it a texture in a scene's `values`.";
}

} // namespace fxlab::lsp
