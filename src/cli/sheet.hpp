#pragma once

#include "cli/arguments.hpp"

namespace fxlab::cli {

struct SheetOptions {
    std::string output;
    std::optional<double> time;
    double fps = defaultFps;
};

/// Writes a contact sheet, and lists its sets. False, with nothing done, unless the request is for
/// a folder with several sets of shaders. Throws if none of them can be drawn.
bool renderSheet(SceneRequest request, const DeviceArguments& device, const SheetOptions& options);

} // namespace fxlab::cli
