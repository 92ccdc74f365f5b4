#include "viewer/viewport/camera_moves.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

Vec3 forwardOf(const Pose& pose) {
    return pose.target == pose.position ? Vec3(0, 0, 1)
                                        : glm::normalize(pose.target - pose.position);
}

Vec3 rightOf(const Pose& pose, const Vec3& up) {
    const Vec3 right = glm::cross(glm::normalize(up), forwardOf(pose));
    return glm::length(right) < 1e-4F ? Vec3(1, 0, 0) : glm::normalize(right);
}

/// From the position to the target, after a turn.
Vec3 turnedViewVector(const Pose& pose, const Vec3& up, Vec2 turn) {
    constexpr float steepest = glm::radians(89.0F);
    const float pitch =
        std::asin(std::clamp(glm::dot(forwardOf(pose), glm::normalize(up)), -1.0F, 1.0F));
    const float tilt = std::clamp(pitch + turn.y, -steepest, steepest) - pitch;
    return glm::rotate(glm::rotate(Mat4(1), turn.x, up), -tilt, rightOf(pose, up)) *
           Vec4(pose.target - pose.position, 0);
}

Pose shifted(const Pose& pose, const Vec3& by) {
    return {pose.position + by, pose.target + by};
}

} // namespace

Pose lookAround(const Pose& pose, const Vec3& up, Vec2 turn) {
    return {pose.position, pose.position + turnedViewVector(pose, up, turn)};
}

Pose orbit(const Pose& pose, const Vec3& up, Vec2 turn) {
    return {pose.target - turnedViewVector(pose, up, turn), pose.target};
}

Pose fly(const Pose& pose, const Vec3& up, const Vec3& step) {
    return shifted(pose, rightOf(pose, up) * step.x + glm::normalize(up) * step.y +
                             forwardOf(pose) * step.z);
}

Pose pan(const Pose& pose, const Vec3& up, Vec2 step) {
    const Vec3 right = rightOf(pose, up);
    return shifted(pose, right * step.x + glm::cross(forwardOf(pose), right) * step.y);
}

Pose dolly(const Pose& pose, float factor, float nearest) {
    const float distance = glm::distance(pose.position, pose.target) * factor;
    const Vec3 position = pose.target - forwardOf(pose) * distance;
    return {position, distance < nearest ? position + forwardOf(pose) * nearest : pose.target};
}

} // namespace fxlab::viewer
