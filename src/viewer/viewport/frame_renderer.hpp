#pragma once

#include "viewer/viewport/frame.hpp"

namespace fxlab::viewer {

/// A device, and the last frame that was drawn on it. It draws again only if the parameters change.
class FrameRenderer {
public:
    FrameRenderer(const DeviceOptions& device, const RunOptions& options);

    Device& device() { return device_; }

    /// Answers the frame's request. Throws if the scene cannot be drawn.
    void fill(Frame& frame);

private:
    void draw(const FrameParameters& parameters);
    void readImages(Frame& frame);
    Image read(const Inspection& inspection);
    Image readAfter(const FramePoint& point);
    FrameInput inputToRepeat() const;
    void rehearse(const FramePlan& plan);
    void restoreTargets();
    void dropOverlay();

    Device device_;
    Player player_;
    FrameParameters last_;
    FrameInput input_;
    std::vector<PassStats> passes_;
    Image overlay_;
    double seconds_ = 0;
    std::optional<Frame> read_;                     ///< What was last read back from this frame.
    std::shared_ptr<const FrameAnalysis> analysis_; ///< Of this frame.
    bool overlayDropped_ = false;
    bool disturbed_ = false; ///< The targets no longer hold this frame.
};

} // namespace fxlab::viewer
