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
    Image read(const Inspection& inspection);
    Image readAfter(const FramePoint& point);

    Device device_;
    Player player_;
    FrameParameters last_;
    std::shared_ptr<const LoadedScene> drawn_; ///< With the passes of the view mode.
    FrameInput input_;
    std::vector<PassStats> passes_;
    Image overlay_;
    double seconds_ = 0;
};

} // namespace fxlab::viewer
