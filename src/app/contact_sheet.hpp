#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"

namespace fxlab {

/// One set of a folder of shaders, drawn.
struct SetPicture {
    std::string name;
    std::string caption;                 ///< Its files, without their folders.
    Image picture;                       ///< Rgba8; it has no data if the set failed.
    std::vector<Diagnostic> diagnostics; ///< The error first, or why the picture is blank.
    bool isBlank = false;                ///< Empty or black, with a warning that says why.
};

std::string captionOf(const guess::ShaderSet& set);

/// Draws set after set, whatever becomes of those before.
class SetRenderer {
public:
    SetRenderer(DeviceOptions device, RunOptions run)
        : deviceOptions_(std::move(device)), runOptions_(run) {}

    /// A fault of the set's is part of the result; having no device throws. Without a time, the
    /// scene's own is taken.
    SetPicture draw(const guess::ShaderSet& set, SceneRequest request,
                    std::optional<double> time = {}, double fps = defaultFps);

    /// After the first draw.
    Device& device() { return *device_; }

private:
    DeviceOptions deviceOptions_;
    RunOptions runOptions_;
    Workspace workspace_;
    std::unique_ptr<Device> device_;
    std::unique_ptr<Player> player_;
};

/// The pictures in rows, each over its name and its caption. One that failed or is blank says why.
Image contactSheet(std::span<const SetPicture> pictures, Extent tile);

} // namespace fxlab
