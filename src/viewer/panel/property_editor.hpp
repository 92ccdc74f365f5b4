#pragma once

#include "viewer/panel/property.hpp"

namespace fxlab::viewer {

/// Draws the widget that suits a property. Gives the new value if it was changed, and throws if
/// what was typed is no value.
std::optional<Node> editProperty(const Property& property, const Node& value);

} // namespace fxlab::viewer
