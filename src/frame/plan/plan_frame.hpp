#pragma once

#include "frame/plan/frame_state.hpp"

namespace fxlab {

/// The same scene and input always give the same plan.
FramePlan planFrame(const LoadedScene& loaded, const FrameInput& input);

} // namespace fxlab
