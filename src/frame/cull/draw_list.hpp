#pragma once

#include "frame/plan/frame_state.hpp"

namespace fxlab {

/// A run of a drawable's indices that may be seen.
struct VisibleRun {
    uint64_t order = 0;
    uint32_t drawable = 0;
    Range range;
    bool occlusionCulled = false; ///< See Draw::occlusionCulled.
};

/// The transform that a drawable is drawn with.
Mat4 worldOf(const LoadedScene& loaded, const FrameState& state, const Drawable& drawable);

/// The drawables in the order to draw them. With `culling`, only what the view may see of them.
std::vector<VisibleRun> visibleRuns(const LoadedScene& loaded, const FrameState& state,
                                    std::span<const Drawable> drawables, const View& view,
                                    bool culling);

} // namespace fxlab
