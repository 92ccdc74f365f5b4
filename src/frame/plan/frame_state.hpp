#pragma once

#include "frame/loaded_scene.hpp"
#include "frame/plan/user_input.hpp"

namespace fxlab {

struct Pose {
    Vec3 position{0};
    Vec3 target{0, 0, 1};

    bool operator==(const Pose&) const = default;
};

/// All that a frame depends on besides the scene.
struct FrameInput {
    Extent size; ///< Of the output.
    double time = 0;
    double deltaTime = 0;
    uint32_t frame = 0;
    bool restart = true; ///< See FramePlan::restart.
    Vec4 mouse{0};       ///< In pixels from the top left: where it is, and where it was pressed.
    std::optional<Pose> camera; ///< In place of the main camera's own.
    /// How many threads may look for hidden triangles while planning; with none, all are drawn.
    /// Looking pays if the device is a CPU as well.
    uint32_t cullingThreads = 0;
    uint32_t constantAlignment = 256; ///< What the device asks of a constant buffer's offset.
    UserInput user;
    bool culling = true;      ///< Otherwise cameras draw even what they cannot see.
    Vec4 date{2000, 0, 1, 0}; ///< At time 0: year, month from 0, day, and seconds since midnight.
};

/// A camera's or a light's way of seeing the scene.
struct View {
    Mat4 view{1};
    Mat4 projection{1};
    Vec3 position{0};
    Vec3 direction{0, 0, 1};
    float near = 0;
    float far = 1;
    bool orthographic = false;
};

struct LightState {
    Vec3 position;
    Vec3 direction;
};

/// Where everything is at one time.
struct FrameState {
    std::vector<Mat4> worlds;
    std::vector<LightState> lights;
    std::vector<View> views; ///< Of the cameras, at the output's shape, then of the lights.
};

FrameState frameStateAt(const LoadedScene& loaded, const FrameInput& input);

/// Where a camera is and what it looks at. One with no position frames the whole scene.
Pose poseOf(const LoadedScene& loaded, const Camera& camera, const FrameInput& input);

/// A pose that looks along `direction` at all of `bounds`.
Pose framing(const Bounds& bounds, const Vec3& direction, float fov, float aspect);

/// The same view on a target of another shape, with the same vertical angle.
View withAspect(View view, float aspect);

Mat4 matrixOf(const Placement& placement);
Mat4 matrixOf(const Orbit& orbit, double time);
/// Relative to its parent.
Mat4 matrixOf(const Object& object, double time);

} // namespace fxlab
