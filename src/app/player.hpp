#pragma once

#include "frame/plan/frame_state.hpp"
#include "gpu/renderer.hpp"

namespace fxlab {

constexpr double defaultFps = 30;

class NanWatch;

/// A frame whose resources are on the device, ready for Renderer::run.
struct PreparedFrame {
    std::shared_ptr<const Resources> resources; ///< The scene's ids hold for them.
    FramePlan plan;
    FrameInput input; ///< As it was planned.
};

/// Draws the frames of a loaded scene on a device.
class Player {
public:
    explicit Player(Device& device, Texels texels = Texels::Kept)
        : device_(device), renderer_(device, texels) {}

    /// Takes effect with the next frame, which reuses what the device holds of the last scene.
    void setScene(std::shared_ptr<const LoadedScene> scene);
    const LoadedScene& scene() const { return *scene_; }

    /// Draws one frame on top of whatever the last one left. It restarts also if that was lost.
    std::vector<PassStats> draw(FrameInput input);

    /// All of `draw` but running the plan.
    PreparedFrame prepare(FrameInput input);

    /// Draws the frame at a time, at the scene's own size. The picture depends on nothing else: if
    /// the scene keeps state, the frames that lead up to it are drawn first, as far as they have
    /// not been.
    std::vector<PassStats> drawAt(double time, double fps = defaultFps);

    /// All of `drawAt` but the frame itself, whose input it gives.
    FrameInput advanceTo(double time, double fps = defaultFps);
    const FrameInput& lastInput() const { return lastInput_; }

    /// Those whose shaders wrote NaN in the last frame, in order, of those that it watches.
    std::vector<SetupId> setupsWithNan();
    bool watches(SetupId setup) const;

    /// The finished picture of the last frame.
    Image output();
    /// A target, or NAME.depth, or texture.NAME; "screen" is the finished picture.
    Image readTarget(const std::string& name, uint32_t layer, const Location& wantedAt);
    Blob readBuffer(const std::string& name, const Location& wantedAt);

    Device& device() { return device_; }
    Renderer& renderer() { return renderer_; }

    RunOptions options;
    bool watchesForNan = false; ///< From the next setScene on. See NanWatch.

private:
    Device& device_;
    Renderer renderer_;
    std::shared_ptr<const LoadedScene> scene_;
    std::shared_ptr<const NanWatch> watch_;
    FrameInput lastInput_;
    bool newScene_ = false;
    /// The frames that drawAt has drawn in an unbroken run from 0, and at what rate.
    uint32_t framesInStep_ = 0;
    double stepFps_ = 0;
};

} // namespace fxlab
