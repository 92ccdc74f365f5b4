#pragma once

#include "app/workspace.hpp"
#include "viewer/panel/property.hpp"

namespace fxlab::viewer {

/// All that the panel offers for a scene. Its own controls come first. No section is empty.
std::vector<PropertySection> propertiesOf(const OpenScene& scene);

} // namespace fxlab::viewer
