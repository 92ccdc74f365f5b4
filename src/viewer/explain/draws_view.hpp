#pragma once

#include "viewer/explain/draw_action.hpp"

namespace fxlab::viewer {

/// The Draws tab: what `fxlab explain` says. It lists every draw, and gives the details of one.
std::optional<DrawAction> drawReport(const LoadedScene& scene, const FrameReport& report,
                                     const std::optional<FramePoint>& selected);

/// The report of the selected draw. With none: the first that is amiss, or else the first of an
/// object, or else the first of all. Null if there are no draws.
const DrawReport* reportToShow(const LoadedScene& scene, const FrameReport& report,
                               const std::optional<FramePoint>& selected);

} // namespace fxlab::viewer
