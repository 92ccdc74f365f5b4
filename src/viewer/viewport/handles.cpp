#include "viewer/viewport/handles.hpp"

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fxlab::viewer {
namespace {

using Outline = std::vector<std::array<Vec3, 2>>;

Vec3 axisOf(const Handles& handles, HandlePart part) {
    return handles.toWorld[static_cast<int>(part)];
}

/// A circle about `axis`. With an apex, every fourth point is joined to it, which makes a cone.
void addCircle(Outline& outline, const Vec3& center, const Vec3& axis, float radius,
               std::optional<Vec3> apex = {}) {
    constexpr int segments = 32;
    const Vec3 u =
        glm::normalize(glm::cross(axis, std::abs(axis.y) < 0.9F ? Vec3(0, 1, 0) : Vec3(1, 0, 0)));
    const Vec3 v = glm::cross(axis, u);
    const auto point = [&](int i) {
        const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(i) / segments;
        return center + radius * (u * std::cos(angle) + v * std::sin(angle));
    };
    for (int i = 0; i < segments; ++i) {
        outline.push_back({point(i), point(i + 1)});
        if (apex && i % 4 == 0)
            outline.push_back({*apex, point(i)});
    }
}

Handles objectHandles(const LoadedScene& scene, const FrameState& state, size_t index,
                      double time) {
    const Object& object = scene.scene.objects[index];
    const Mat4& world = state.worlds[index];
    Handles handles{.origin = world[3],
                    .toWorld = (object.parent ? state.worlds[*object.parent] : Mat4(1)) *
                               matrixOf(object.orbit, time),
                    .position = object.placement.position};
    const Bounds& bounds = scene.objects[index].bounds;
    for (int corner = 0; corner < 8 && !bounds.empty(); ++corner)
        for (const int bit : {1, 2, 4})
            if ((corner & bit) == 0)
                handles.outline.push_back({world * Vec4(bounds.corner(corner), 1),
                                           world * Vec4(bounds.corner(corner | bit), 1)});
    return handles;
}

Handles lightHandles(const LoadedScene& scene, const FrameState& state, size_t index, double time) {
    const Light& light = scene.scene.lights[index];
    const auto& [position, direction] = state.lights[index];
    Handles handles{position, matrixOf(light.orbit, time), light.position, direction};
    if (light.type == LightType::Directional) {
        handles.origin = scene.bounds.center();
        handles.position.reset();
    } else if (light.type == LightType::Spot) {
        const float reach = light.range.value_or(
            std::max(glm::distance(position, scene.bounds.center()), scene.bounds.radius() / 4));
        const float half = glm::radians(light.cutoff) / 2;
        addCircle(handles.outline, position + direction * reach * std::cos(half), direction,
                  reach * std::sin(half), position);
    } else {
        handles.direction.reset();
        for (int axis = 0; axis < 3 && light.range; ++axis)
            addCircle(handles.outline, position, Mat4(1)[axis], *light.range);
    }
    return handles;
}

float distanceToSegment(Vec2 point, Vec2 from, Vec2 to) {
    const Vec2 along = to - from;
    const float t = glm::dot(point - from, along) / std::max(glm::dot(along, along), 1e-6F);
    return glm::distance(point, from + along * std::clamp(t, 0.0F, 1.0F));
}

/// To the power of ten just below `step`.
float roundedTo(float value, float step) {
    const double unit = std::pow(10.0, std::floor(std::log10(step)));
    return static_cast<float>(std::round(value / unit) * unit);
}

} // namespace

std::optional<Vec2> ScreenProjection::project(const Vec3& point) const {
    const Vec4 clip = view_.projection * view_.view * Vec4(point, 1);
    if (clip.w <= 0)
        return std::nullopt;
    return box_.corner + box_.size * (Vec2(clip.x, -clip.y) / clip.w + 1.0F) / 2.0F;
}

std::optional<std::array<Vec2, 2>> ScreenProjection::projectLine(Vec3 from, Vec3 to) const {
    if (depthOf(from) > depthOf(to))
        std::swap(from, to);
    if (depthOf(to) <= view_.near)
        return std::nullopt;
    if (depthOf(from) < view_.near)
        from += (to - from) * (view_.near - depthOf(from)) / (depthOf(to) - depthOf(from));
    const std::optional<Vec2> start = project(from);
    const std::optional<Vec2> end = project(to);
    return start && end ? std::optional(std::array{*start, *end}) : std::nullopt;
}

Vec3 ScreenProjection::unproject(Vec2 pixel, const Vec3& reference) const {
    const Vec2 ndc = ((pixel - box_.corner) / box_.size * 2.0F - 1.0F) * Vec2(1, -1);
    const float depth = depthOf(reference);
    const Vec2 across = ndc * (view_.orthographic ? 1 : depth) /
                        Vec2(view_.projection[0][0], view_.projection[1][1]);
    return glm::inverse(view_.view) * Vec4(across, depth, 1);
}

float ScreenProjection::pixelSize(const Vec3& point) const {
    return 2 * (view_.orthographic ? 1 : std::abs(depthOf(point))) / view_.projection[1][1] /
           box_.size.y;
}

std::optional<float> ScreenProjection::nearestOnAxis(Vec2 pixel, const Vec3& origin,
                                                     const Vec3& axis) const {
    const Vec3 onRay = unproject(pixel, origin);
    const Vec3 ray = view_.orthographic ? view_.direction : glm::normalize(onRay - view_.position);
    const Vec3 acrossRay = axis - ray * glm::dot(axis, ray);
    const float squared = glm::dot(acrossRay, acrossRay);
    if (!(squared > 1e-3F * glm::dot(axis, axis)))
        return std::nullopt;
    return glm::dot(onRay - origin, acrossRay) / squared;
}

std::vector<HandlePart> Handles::parts() const {
    std::vector<HandlePart> all;
    if (position)
        all = {HandlePart::X, HandlePart::Y, HandlePart::Z, HandlePart::Center};
    if (direction)
        all.push_back(HandlePart::Aim);
    return all;
}

Vec3 Handles::tip(HandlePart part) const {
    if (part == HandlePart::Center)
        return origin;
    if (part != HandlePart::Aim)
        return origin + glm::normalize(axisOf(*this, part)) * length;
    // A spot is grabbed by its beam, and a sun where the light comes from.
    return origin + direction.value_or(Vec3(0)) * length * (position ? 1.6F : -1.6F);
}

std::optional<Handles> handlesOf(const LoadedScene& scene, const FrameInput& input,
                                 const Selection& selection, const ScreenProjection& projection,
                                 float pixels) {
    const auto find = [&](const auto& items, auto make) -> std::optional<Handles> {
        const auto found = std::ranges::find(items, selection.name, &Named::name);
        if (found == items.end())
            return std::nullopt;
        return make(scene, frameStateAt(scene, input), found - items.begin(), input.time);
    };
    std::optional<Handles> handles = selection.kind == Selection::Kind::Object
                                         ? find(scene.scene.objects, objectHandles)
                                         : find(scene.scene.lights, lightHandles);
    if (!handles || glm::determinant(handles->toWorld) == 0)
        return std::nullopt;
    handles->length = pixels * projection.pixelSize(handles->origin);
    return handles;
}

std::optional<HandlePart> partAt(const Handles& handles, const ScreenProjection& projection,
                                 Vec2 pixel, float reach) {
    const std::optional<Vec2> origin = projection.project(handles.origin);
    std::optional<HandlePart> nearest;
    for (const HandlePart part : handles.parts()) {
        const std::optional<Vec2> tip = projection.project(handles.tip(part));
        if (!origin || !tip)
            continue;
        const bool isDot = part == HandlePart::Center || part == HandlePart::Aim;
        // A dot lies on top of the arrows.
        const float distance =
            isDot ? glm::distance(pixel, *tip) : distanceToSegment(pixel, *origin, *tip);
        if (isDot && distance < reach)
            return part;
        if (distance < reach &&
            (!nearest ||
             distance <
                 distanceToSegment(pixel, *origin,
                                   projection.project(handles.tip(*nearest)).value_or(*origin))))
            nearest = part;
    }
    return nearest;
}

std::optional<Vec3> dragHandle(const Handles& handles, HandlePart part,
                               const ScreenProjection& projection, Vec2 from, Vec2 to) {
    const Mat4 toKey = glm::inverse(handles.toWorld);
    const Vec3 tip = handles.tip(part);
    const Vec3 shift = projection.unproject(to, tip) - projection.unproject(from, tip);
    if (part == HandlePart::Aim) {
        const Vec3 beam =
            toKey * Vec4((tip + shift - handles.origin) * (handles.position ? 1.0F : -1.0F), 0);
        if (beam == Vec3(0))
            return std::nullopt;
        const Vec3 unit = glm::normalize(beam);
        return Vec3(roundedTo(unit.x, 2e-3F), roundedTo(unit.y, 2e-3F), roundedTo(unit.z, 2e-3F));
    }
    Vec3 change = toKey * Vec4(shift, 0);
    if (part != HandlePart::Center) {
        const auto start = projection.nearestOnAxis(from, handles.origin, axisOf(handles, part));
        const auto end = projection.nearestOnAxis(to, handles.origin, axisOf(handles, part));
        if (!start || !end)
            return std::nullopt;
        change = Vec3(0);
        change[static_cast<int>(part)] = *end - *start;
    }
    Vec3 position = handles.position.value_or(Vec3(0));
    for (int i = 0; i < 3; ++i)
        if (change[i] != 0)
            position[i] = roundedTo(position[i] + change[i], projection.pixelSize(handles.origin) /
                                                                 glm::length(handles.toWorld[i]));
    return position;
}

} // namespace fxlab::viewer
