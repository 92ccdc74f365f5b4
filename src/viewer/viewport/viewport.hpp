#pragma once

#include "gpu/presenter.hpp"
#include "viewer/ui/layout.hpp"
#include "viewer/viewport/playhead.hpp"
#include "viewer/viewport/render_thread.hpp"

namespace fxlab::viewer {

/// The scene as it is being looked at. It asks for a frame only when one would differ from the
/// last, and for a small one while a slow scene is being moved or tweaked.
class Viewport {
public:
    Viewport(DeviceOptions device, RunOptions run, std::function<void()> notify)
        : renderer_(std::move(device), run, std::move(notify)) {}

    Playhead playhead;
    std::optional<Pose> camera; ///< In place of the scene's own.
    Inspection inspection;
    ViewMode mode = ViewMode::Shaded;
    std::string buffer; ///< To read back with each frame.
    AnalysisRequest
        wanted; ///< Analysed once the picture stands still, and now and then while it plays.
    bool measure = false;
    Box area;             ///< The part of the window that is the picture's.
    uint32_t divisor = 0; ///< Of the full size; 0 is automatic.
    Vec4 mouse{0};        ///< As FrameInput has it, in the pixels of a full-size frame.

    UserInput user; ///< In the pixels of the frame.

    /// Starts afresh for another scene.
    void clear();
    /// Says that someone is moving or tweaking the scene, so that speed matters more than detail.
    void markInteraction() {
        interactiveUntil_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(250);
    }

    /// Takes in a frame that has finished. True if there was one.
    bool collect();
    /// Asks for the next frame if there is need. True if time matters, so that
    /// it should soon be called again.
    bool update(const std::shared_ptr<const OpenScene>& open, Extent fullSize);

    bool isDrawing() const { return drawing_; }
    /// Whether the last frame has all the pixels that it is meant to have.
    bool isFullSize() const {
        return frame_ && (divisor > 0 || frame_->request.parameters.size == fullSize_);
    }
    /// The last good one; null if there is none.
    const Frame* frame() const { return frame_ ? &*frame_ : nullptr; }
    /// Where in the window it is shown.
    Box pictureBox() const { return fitInto(area, {picture_.image.width, picture_.image.height}); }
    /// The size that frames have when nothing is being moved.
    Extent fullSize() const { return fullSize_; }
    const Sprite& picture() const { return picture_; }
    /// The latest, which may be of an earlier frame or request; null if there is none.
    const std::shared_ptr<const FrameAnalysis>& analysis() const { return analysis_; }
    /// Whether that is of the frame that shows, and answers `wanted`.
    bool isAnalyzed() const;
    /// Why the newest frame could not be drawn.
    const std::vector<Diagnostic>& errors() const { return errors_; }

    /// Where the main camera is now.
    Pose pose(const LoadedScene& scene) const;

    std::vector<std::string> finish() { return renderer_.finish(); }

private:
    static Vec4 dateNow();
    Extent sizeFor(const LoadedScene& scene, bool interactive) const;

    RenderThread renderer_;
    FrameRequest requested_;
    bool drawing_ = false;
    std::optional<Frame> frame_;
    Sprite picture_;
    std::vector<Diagnostic> errors_;
    std::shared_ptr<const FrameAnalysis> analysis_;
    FrameParameters analyzed_;
    std::chrono::steady_clock::time_point nextAnalysis_; ///< While it plays.
    Vec4 date_ = dateNow();
    Extent fullSize_{1, 1};
    std::array<double, 2> fullSeconds_{}; ///< Of the last two frames at full size.
    std::chrono::steady_clock::time_point interactiveUntil_;
};

/// Whether any shader of the scene reads one of these.
bool readsAny(const LoadedScene& scene, std::initializer_list<Quantity> quantities);

} // namespace fxlab::viewer
