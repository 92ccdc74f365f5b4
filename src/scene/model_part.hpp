#pragma once

#include "base/load_log.hpp"
#include "scene/node.hpp"

namespace fxlab {

/// The cameras and lights of a glTF file, as a document for a scene to include. The first camera is
/// "main". Its locations are in a source with the model's path as its name.
Node readModelAsPart(const std::string& path, LoadLog& log, const Location& wantedAt);

} // namespace fxlab
