#pragma once

#include "viewer/open_document.hpp"
#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// The Scene tab: a widget for each property. True if Save was clicked.
bool drawPanel(OpenDocument& document, Viewport& viewport, std::optional<Selection>& selection);

} // namespace fxlab::viewer
