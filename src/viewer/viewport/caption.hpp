#pragma once

#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// Says what the picture is, if it is not the finished one, and lets the user go back to that.
void drawCaption(Viewport& viewport);

} // namespace fxlab::viewer
