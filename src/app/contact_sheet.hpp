#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"

namespace fxlab {

/// One set of a folder of shaders, drawn.
struct SetPicture {
    std::string name;
    std::string caption;                 ///< Its files, without their folders.
    Image picture;                       ///< Rgba8; it has no data if the set failed.
    std::vector<Diagnostic> diagnostics; ///< The error first, if there is one.
};

std::string captionOf(const guess::ShaderSet& set);

/// A fault of the set's is part of the result. Without a time, the scene's own is taken.
SetPicture drawSet(const guess::ShaderSet& set, SceneRequest request, Workspace& workspace,
                   Player& player, std::optional<double> time = {}, double fps = defaultFps);

/// The pictures in rows, each over its name and its caption. One that failed shows its error.
Image contactSheet(std::span<const SetPicture> pictures, Extent tile);

} // namespace fxlab
