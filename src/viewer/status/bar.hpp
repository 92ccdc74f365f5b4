#pragma once

#include "viewer/ui/layout.hpp"
#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// What the bar's buttons turn on and off.
struct BarSwitches {
    bool& gallery;
    bool& warnings;
    bool& sidebar;
    bool& help;
};

/// The bar along the bottom: time, the view mode, and the frame's size and cost.
void drawBar(const Box& box, Viewport& viewport, const LoadedScene* scene,
             std::span<const Diagnostic> messages, const BarSwitches& switches);

} // namespace fxlab::viewer
