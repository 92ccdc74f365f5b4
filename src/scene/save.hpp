#pragma once

#include "scene/node.hpp"

namespace fxlab {

/// A scene's text, changed so that it composes as it would with these settings. Each goes beside
/// the key that it changes or, where that would mean something else, as for a pass of an included
/// file, under [set]. Throws if there is no way to write one.
std::string sceneWith(const Source& scene, std::span<const Setting> settings,
                      const std::vector<std::string>& includeFolders);

} // namespace fxlab
