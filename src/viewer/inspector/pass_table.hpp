#pragma once

#include "viewer/viewport/frame.hpp"

namespace fxlab::viewer {

/// Lists what each pass cost. A click on a pass sets `after` to it, or clears that again.
void drawPassTable(const Frame& frame, std::optional<FramePoint>& after);

} // namespace fxlab::viewer
