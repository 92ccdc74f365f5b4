#pragma once

#include "frame/loaded_scene.hpp"

/// The names by which shader variables find their values; docs/binding.md lists them.
namespace fxlab {

/// What a name stands for: a fixed vector, or something that changes.
using UniformValue = std::variant<Vec4, AutomaticUniform>;

/// The spellings under which a name is looked up, best first: in lower case, with no underscores,
/// and with or without a usual prefix.
std::vector<std::string> spellingsOf(std::string_view name);

/// Whether one of the name's spellings is among the words, which spaces separate.
bool isSpelled(std::string_view name, std::string_view words);

// Each of these takes one spelling.

/// "worldviewproj", "viewinverse" and the like.
std::optional<MatrixRecipe> matrixNamed(std::string_view spelling);
/// Time, resolution, the camera's position and the like.
std::optional<AutomaticUniform> frameQuantityNamed(std::string_view spelling);
/// The property that a light's variable is for: "lightdir" gives "direction".
std::optional<std::string> lightPropertyNamed(std::string_view spelling);
std::optional<UniformValue> lightProperty(const LoadedScene& loaded, uint32_t light,
                                          std::string_view spelling);
std::optional<UniformValue> cameraProperty(uint32_t camera, std::string_view spelling);
/// `element` is the index in an array variable.
std::optional<Vec4> materialProperty(const ModelMaterial& material, std::string_view spelling,
                                     uint32_t element);

/// The lights that a struct variable such as "dirlights" stands for, if it is one.
std::optional<std::vector<uint32_t>> lightsNamed(const Scene& scene, std::string_view spelling);

/// The enabled lights, in the scene's order; or those of one type, shadowed ones first.
std::vector<uint32_t> enabledLights(const Scene& scene, std::optional<LightType> type = {});

inline bool namesShadowMap(std::string_view name) {
    return isSpelled(name, "shadowmap shadowmaps shadowtexture shadowmaptexture "
                           "depthmaptexture txshadow");
}

std::optional<MapKind> mapNamed(std::string_view name);
/// The map whose sampler this names.
std::optional<MapKind> mapSamplerNamed(std::string_view name);
/// "diffuse", "normal", ...
std::string_view mapName(MapKind kind);

} // namespace fxlab
