#pragma once

#include "viewer/viewport/viewport.hpp"

/// What lies over the picture, besides the panel and the inspector.
namespace fxlab::viewer {

/// The switches of the bar along the bottom.
struct BarSwitches {
    bool& gallery;
    bool& warnings;
    bool& inspector;
    bool& panel;
    bool& help;
};

void drawBar(Viewport& viewport, const LoadedScene* scene, size_t warnings,
             const BarSwitches& switches);

/// Messages with the lines of source that they point at.
void drawDiagnostics(std::span<const Diagnostic> diagnostics, float reservedRight);

void drawHelp(bool& open);

/// A line of news at the top.
void drawNotice(const std::string& words, bool isError);

} // namespace fxlab::viewer
