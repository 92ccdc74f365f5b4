#pragma once

#include "base/load_log.hpp"
#include "scene/node.hpp"

namespace fxlab {

/// Whether it is of `include`, `renderer` or `post`.
bool picksParts(const Setting& setting);

/// One document made of a scene, the files that its `include`, `renderer` and `post` name, and the
/// settings: those of its [set], then the given ones. Settings may change which files those are,
/// and any key that the files bring.
Node composeScene(Node document, std::span<const Setting> given,
                  const std::vector<std::string>& includeFolders, LoadLog& log);

} // namespace fxlab
