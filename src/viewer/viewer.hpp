#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"

namespace fxlab::viewer {

struct ViewerOptions {
    SceneRequest request; ///< With no input, the gallery is shown.
    DeviceOptions device;
    RunOptions run;
    std::optional<Extent> size; ///< Of the window, in pixels.
    std::optional<float> scale; ///< Of its text and widgets.
    double time = 0;
    double fps = defaultFps;
    bool paused = false;
};

/// Opens the window, and returns when it is closed, with all that validation has said. Faults of a
/// scene are shown in it and printed; only those of the display are thrown.
std::vector<std::string> runViewer(const ViewerOptions& options);

} // namespace fxlab::viewer
