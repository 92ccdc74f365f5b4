#pragma once

#include "viewer/open_document.hpp"

namespace fxlab::viewer {

/// Lists the files that the scene is made of. Gives the one that was clicked, at the line of its
/// first message if it has any.
std::optional<Location> drawFileList(const OpenDocument& document);

} // namespace fxlab::viewer
