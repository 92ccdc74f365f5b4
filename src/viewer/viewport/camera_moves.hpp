#pragma once

#include "frame/plan/frame_state.hpp"

/// Ways to move a camera whose top is towards `up`. Turns are in radians, to the right and upwards,
/// and stop short of the poles.
namespace fxlab::viewer {

/// Turns on the spot.
Pose lookAround(const Pose& pose, const Vec3& up, Vec2 turn);
/// Turns about the target, which stays in the middle.
Pose orbit(const Pose& pose, const Vec3& up, Vec2 turn);
/// Moves to the right, along `up`, and forwards.
Pose fly(const Pose& pose, const Vec3& up, const Vec3& step);
/// Moves to the right and up in the picture.
Pose pan(const Pose& pose, const Vec3& up, Vec2 step);
/// Multiplies the distance to the target. At `nearest`, it pushes the target along.
Pose dolly(const Pose& pose, float factor, float nearest);

} // namespace fxlab::viewer
