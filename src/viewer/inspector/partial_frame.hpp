#pragma once

#include "frame/loaded_scene.hpp"

namespace fxlab::viewer {

/// A pass, or one draw in it.
struct FramePoint {
    uint32_t pass = 0;                ///< Into LoadedScene::passes.
    std::optional<uint32_t> drawable; ///< Into that pass's drawables.

    bool operator==(const FramePoint&) const = default;
};

/// The start of a frame, and the image that its last pass draws to.
struct PartialFrame {
    FramePlan plan;
    ImageId image = 0;
    uint32_t layer = 0;
};

/// Cuts off all that comes after the point. The finished picture stands in for the target of a pass
/// that has none to read, such as one that computes a buffer.
PartialFrame frameUpTo(const LoadedScene& scene, FramePlan plan, const FramePoint& point);

} // namespace fxlab::viewer
