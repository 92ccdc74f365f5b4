#include "frame/plan/frame_state.hpp"

#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>

#include <algorithm>
#include <cmath>

namespace fxlab {
namespace {

/// In radians. Whole turns go first, in double precision, so that late frames stay smooth.
float turned(float degreesPerSecond, double time) {
    return glm::radians(static_cast<float>(std::fmod(degreesPerSecond * time, 360.0)));
}

float aspectOf(Extent size) {
    return static_cast<float>(size.width) / static_cast<float>(size.height);
}

View lookAlong(const Vec3& position, const Vec3& direction, Vec3 up) {
    // Looking straight up or down, the top of the picture is as after tilting from +Z.
    if (glm::length(glm::cross(direction, glm::normalize(up))) < 1e-4F)
        up = std::abs(direction.y) > 0.5F ? Vec3(0, 0, -direction.y) : Vec3(0, 1, 0);
    return {.view = glm::lookAtLH(Vec3(0), direction, up) * glm::translate(Mat4(1), -position),
            .position = position,
            .direction = direction};
}

void setPerspective(View& view, float fov, float aspect, float near, float far) {
    view.near = near;
    view.far = far;
    view.projection = glm::perspectiveLH_ZO(glm::radians(fov), aspect, near, far);
}

LightState lightAt(const Light& light, double time) {
    const Mat4 orbit = matrixOf(light.orbit, time);
    return {orbit * Vec4(light.position, 1),
            glm::normalize(Vec3(orbit * Vec4(light.direction, 0)))};
}

View viewOf(const LoadedScene& loaded, const Camera& camera, const Pose& pose, float aspect) {
    const float reach = glm::distance(pose.position, pose.target);
    View view =
        lookAlong(pose.position, reach > 0 ? (pose.target - pose.position) / reach : Vec3(0, 0, 1),
                  camera.up);
    // In proportion to the scene, so that a model in centimetres looks as it does in metres.
    const float radius = loaded.bounds.radius();
    const float gap = glm::distance(pose.position, loaded.bounds.center()) - radius;
    float near = camera.near.value_or(
        std::min(std::max(radius / 200, gap / 100), reach > 0 ? reach / 50 : radius));
    float far = camera.far.value_or(100 * (camera.height ? std::max(reach, radius) : radius) +
                                    2 * std::max({gap, reach, near}));
    near = std::min(near, far * 0.999F);
    if (!camera.height) {
        setPerspective(view, camera.fov, aspect, near, far);
        return view;
    }
    const float half = *camera.height / 2;
    view.near = near;
    view.far = far;
    view.orthographic = true;
    view.projection = glm::orthoLH_ZO(-half * aspect, half * aspect, -half, half, near, far);
    return view;
}

/// Fitted to the scene and not to a camera, so that the map stays cached while the camera moves.
View sunView(const Vec3& direction, const LoadedScene& loaded) {
    const Bounds& bounds = loaded.shadowBounds;
    const Bounds& across = direction.y < 0 ? loaded.sunBounds : bounds;
    const Vec3 eye = bounds.center() - direction * bounds.radius() * 1.5F;
    // The map's rows follow the scene's longer side, which wastes fewer texels.
    const Vec3 up = std::abs(direction.y) < 0.5F        ? Vec3(0, 1, 0)
                    : across.size().x > across.size().z ? Vec3(0, 0, 1)
                                                        : Vec3(1, 0, 0);
    View view = lookAlong(eye, direction, up);
    const auto inView = [&](const Bounds& box) {
        const Bounds seen = box.transformed(view.view);
        return Bounds{seen.min - box.radius() * 0.02F, seen.max + box.radius() * 0.02F};
    };
    const Bounds sides = inView(across);
    const Bounds depths = inView(bounds);
    view.near = depths.min.z;
    view.far = depths.max.z;
    view.orthographic = true;
    view.projection =
        glm::orthoLH_ZO(sides.min.x, sides.max.x, sides.min.y, sides.max.y, view.near, view.far);
    return view;
}

View lampView(const LoadedScene& loaded, const Light& light, const LightState& state,
              uint32_t face) {
    // The faces of a Direct3D cube map.
    constexpr std::array<Vec3, 6> forward = {
        {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};
    const bool spot = light.type == LightType::Spot;
    View view = lookAlong(state.position, spot ? state.direction : forward[face], {0, 1, 0});
    const float farthest =
        glm::distance(state.position, loaded.shadowBounds.center()) + loaded.shadowBounds.radius();
    const float fitted = std::min(light.range.value_or(farthest), farthest);
    const float far = light.far.value_or(std::max(fitted, 2 * light.near.value_or(0)));
    setPerspective(view, spot ? light.cutoff : 90, 1, light.near.value_or(far / 500), far);
    return view;
}

} // namespace

Mat4 matrixOf(const Placement& placement) {
    Mat4 matrix = glm::translate(Mat4(1), placement.position);
    for (const int axis : {1, 0, 2})
        if (placement.rotation[axis] != 0)
            matrix =
                glm::rotate(matrix, glm::radians(placement.rotation[axis]), Vec3(Mat4(1)[axis]));
    return glm::scale(matrix, placement.scale);
}

Mat4 matrixOf(const Orbit& orbit, double time) {
    if (orbit.speed == 0)
        return Mat4(1);
    return glm::translate(
        glm::rotate(glm::translate(Mat4(1), orbit.center), turned(orbit.speed, time), orbit.axis),
        -orbit.center);
}

Mat4 matrixOf(const Object& object, double time) {
    Placement placement = object.placement;
    for (int axis = 0; axis < 3; ++axis)
        placement.rotation[axis] += glm::degrees(turned(object.spin[axis], time));
    return matrixOf(object.orbit, time) * matrixOf(placement);
}

Pose framing(const Bounds& bounds, const Vec3& direction, float fov, float aspect) {
    constexpr float fill = 0.9F;
    const View view = lookAlong(bounds.center(), glm::normalize(direction), {0, 1, 0});
    const float slope = std::tan(glm::radians(fov) / 2) * fill;
    float distance = bounds.radius() * 0.1F;
    for (int i = 0; i < 8; ++i) {
        const Vec3 corner = view.view * Vec4(bounds.corner(i), 1);
        const float across =
            std::max({std::abs(corner.y), std::abs(corner.x) / aspect, bounds.radius() * 0.05F});
        distance = std::max(distance, across / slope - corner.z);
    }
    return {bounds.center() - view.direction * distance, bounds.center()};
}

Pose poseOf(const LoadedScene& loaded, const Camera& camera, const FrameInput& input) {
    if (input.camera && camera.name == "main")
        return *input.camera;
    if (camera.light) {
        const LightState light = lightAt(loaded.scene.lights[*camera.light], input.time);
        return {light.position, light.position + light.direction * loaded.bounds.radius()};
    }
    Pose pose{camera.position.value_or(Vec3(0)), camera.target.value_or(Vec3(0))};
    if (!camera.position) {
        // From the front, a little to the right and above; more from above for what lies flat.
        const Vec3 size = loaded.bounds.size();
        const bool upright = size.z < 0.25F * std::min(size.x, size.y);
        const bool flat = size.y < 0.1F * std::min(size.x, size.z);
        const Vec3 direction = upright ? Vec3(0, 0, 1) : Vec3(-0.4F, flat ? -1.0F : -0.4F, 1);
        pose = framing(loaded.bounds, direction, camera.fov, aspectOf(input.size));
        pose.target = camera.target.value_or(pose.target);
    }
    const Mat4 orbit = matrixOf(camera.orbit, input.time);
    return {orbit * Vec4(pose.position, 1), orbit * Vec4(pose.target, 1)};
}

View withAspect(View view, float aspect) {
    view.projection[0][0] = view.projection[1][1] / aspect;
    return view;
}

FrameState frameStateAt(const LoadedScene& loaded, const FrameInput& input) {
    const Scene& scene = loaded.scene;
    FrameState state;
    state.worlds.reserve(scene.objects.size());
    for (size_t i = 0; i < scene.objects.size(); ++i) {
        if (!loaded.objects[i].moves) {
            state.worlds.push_back(loaded.objects[i].world);
            continue;
        }
        const Object& object = scene.objects[i];
        const Mat4 own = matrixOf(object, input.time);
        state.worlds.push_back(object.parent ? state.worlds[*object.parent] * own : own);
    }
    for (const Camera& camera : scene.cameras)
        state.views.push_back(
            viewOf(loaded, camera, poseOf(loaded, camera, input), aspectOf(input.size)));
    for (size_t i = 0; i < scene.lights.size(); ++i) {
        const Light& light = scene.lights[i];
        const LightState& now = state.lights.emplace_back(lightAt(light, input.time));
        for (uint32_t face = 0; face < loaded.lights[i].viewCount; ++face)
            state.views.push_back(light.type == LightType::Directional
                                      ? sunView(now.direction, loaded)
                                      : lampView(loaded, light, now, face));
    }
    return state;
}

} // namespace fxlab
