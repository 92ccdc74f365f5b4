#pragma once

#include "frame/plan/frame_state.hpp"
#include "viewer/panel/property.hpp"
#include "viewer/ui/layout.hpp"

/// The geometry of the handles that move an object or a light.
namespace fxlab::viewer {

/// Maps between the world and the place in the window where a view is shown.
class ScreenProjection {
public:
    ScreenProjection(const View& view, const Box& box) : view_(view), box_(box) {}

    /// Nothing for a point behind the camera.
    std::optional<Vec2> project(const Vec3& point) const;
    /// The part of a line that is in front of the camera.
    std::optional<std::array<Vec2, 2>> projectLine(Vec3 from, Vec3 to) const;
    /// The point that shows at a pixel and is as deep in the view as `reference`.
    Vec3 unproject(Vec2 pixel, const Vec3& reference) const;
    /// How long a pixel is at a point, in the world.
    float pixelSize(const Vec3& point) const;
    /// The t for which `origin + t * axis` is nearest to the ray through a pixel. Nothing if the
    /// two are nearly parallel.
    std::optional<float> nearestOnAxis(Vec2 pixel, const Vec3& origin, const Vec3& axis) const;

private:
    float depthOf(const Vec3& point) const { return (view_.view * Vec4(point, 1)).z; }

    View view_;
    Box box_;
};

enum class HandlePart : uint8_t { X, Y, Z, Center, Aim };

/// Where the handles of one object or light are.
struct Handles {
    Vec3 origin{0};
    Mat4 toWorld{1};               ///< From the space of the keys `position` and `direction`.
    std::optional<Vec3> position;  ///< The key's value. A directional light has none.
    std::optional<Vec3> direction; ///< Of a light, in the world.
    float length = 1;              ///< Of each arrow, in the world.
    std::vector<std::array<Vec3, 2>> outline; ///< An object's bounds, or a light's cone or range.

    std::vector<HandlePart> parts() const;
    /// Where a part is grabbed.
    Vec3 tip(HandlePart part) const;
};

/// Nothing if the scene has no such thing. Arrows are `pixels` long on the screen.
std::optional<Handles> handlesOf(const LoadedScene& scene, const FrameInput& input,
                                 const Selection& selection, const ScreenProjection& projection,
                                 float pixels);

/// The part nearest to a pixel, if it is within `reach` pixels.
std::optional<HandlePart> partAt(const Handles& handles, const ScreenProjection& projection,
                                 Vec2 pixel, float reach);

/// The new `position`, or for Aim the new `direction`, once a part is dragged from one pixel to
/// another. It has no more digits than a pixel is worth.
std::optional<Vec3> dragHandle(const Handles& handles, HandlePart part,
                               const ScreenProjection& projection, Vec2 from, Vec2 to);

} // namespace fxlab::viewer
