#pragma once

#include "viewer/explain/analysis.hpp"
#include "viewer/explain/draw_action.hpp"

namespace fxlab::viewer {

/// Lists all that happened to the picked pixel, in order.
std::optional<DrawAction> drawHistory(const FrameAnalysis& analysis);

} // namespace fxlab::viewer
