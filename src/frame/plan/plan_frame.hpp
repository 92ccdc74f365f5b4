#pragma once

#include "frame/plan/frame_state.hpp"

namespace fxlab {

/// The same scene and input always give the same plan.
FramePlan planFrame(const LoadedScene& loaded, const FrameInput& input);

/// Adds a drawable's constants to a plan, filled as these layouts say and not as its own do. Gives
/// what Draw::firstOffset must be to use them.
uint32_t planConstants(const LoadedScene& loaded, const LoadedPass& pass, const Drawable& drawable,
                       std::span<const ConstantLayout> layouts, const FrameInput& input,
                       FramePlan& plan);

} // namespace fxlab
