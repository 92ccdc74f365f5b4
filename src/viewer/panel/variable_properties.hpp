#pragma once

#include "frame/loaded_scene.hpp"
#include "viewer/panel/property.hpp"

namespace fxlab::viewer {

/// Properties for the shader variables of the draws that `wanted` picks, in the order of the
/// source. Their paths start with the variable's name, and their values are those of the first such
/// draw.
std::vector<Property> variableProperties(const LoadedScene& loaded,
                                         const std::function<bool(const Drawable&)>& wanted);

/// Whether three or four numbers of this name are likely to be a colour.
bool soundsLikeColor(std::string_view name);

} // namespace fxlab::viewer
