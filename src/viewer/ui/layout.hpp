#pragma once

#include "scene/scene.hpp"

/// How the window is divided. No two parts overlap.
namespace fxlab::viewer {

// At a scale of 1.
constexpr float barHeight = 40;
constexpr float narrowWidth = 348; ///< Of the sidebar.

/// A rectangle in the window's pixels.
struct Box {
    Vec2 corner{0};
    Vec2 size{0};

    Vec2 end() const { return corner + size; }
    bool contains(Vec2 point) const {
        return point.x >= corner.x && point.y >= corner.y && point.x < end().x && point.y < end().y;
    }
    /// At least one pixel each way.
    Extent extent() const;
};

enum class SidebarWidth : uint8_t { None, Narrow, Wide };

struct LayoutRequest {
    bool bar = true;
    SidebarWidth sidebar = SidebarWidth::Narrow;
    float dockHeight = 0; ///< It gets at most half of the room.
};

struct WindowLayout {
    Box picture; ///< At the top left.
    Box dock;    ///< Below the picture.
    Box sidebar; ///< To the right of both.
    Box bar;     ///< Along the bottom.
};

WindowLayout layOut(Extent window, float scale, const LayoutRequest& request);

/// Where an image goes to be as large as fits. One of nearly the area's shape fills it, since a
/// frame of lower resolution is only rounded to that shape.
Box fitInto(const Box& area, Extent image);

} // namespace fxlab::viewer
