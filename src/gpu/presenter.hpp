#pragma once

#include "frame/plan/plan.hpp"
#include "gpu/device.hpp"

struct GLFWwindow;

namespace fxlab {

/// An Rgba8 image, and how to lay it on the window.
struct Sprite {
    fxlab::Image image;
    bool blended = false; ///< Otherwise it is opaque, whatever its alpha.
    bool smooth = true;   ///< Otherwise its texels are squares.
};

/// All that a window shows, as textured triangles in pixels from the top left.
struct UiDrawList {
    struct Vertex {
        Vec2 position;
        Vec2 uv;
        uint32_t color; ///< Red in the low byte.
    };
    struct Batch {
        Sprite picture;
        Rect clip;
        Range indices;
        uint32_t firstVertex = 0;
    };

    Extent size;
    Vec3 background{0};
    std::vector<Vertex> vertices;
    std::vector<uint16_t> indices;
    std::vector<Batch> batches;
};

/// Draws UI draw lists to a window. A picture stays on the device for as long as each draw list
/// uses it.
class Presenter {
public:
    /// The device needs the window's extensions.
    Presenter(Device& device, GLFWwindow* window);
    Presenter(const Presenter&) = delete;
    Presenter& operator=(const Presenter&) = delete;
    ~Presenter();

    /// Does nothing if the window shows this already, unless it was `damaged`. False if the window
    /// changed meanwhile, so that it must be called again.
    bool show(const UiDrawList& drawList, bool damaged);

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace fxlab
