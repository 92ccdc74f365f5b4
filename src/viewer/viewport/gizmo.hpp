#pragma once

#include "viewer/open_document.hpp"
#include "viewer/viewport/handles.hpp"
#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// Draws the selection's handles over the picture, and turns a drag of one into a tweak. While
/// anything is selected, it also marks the lights, so that a click can select one.
class Gizmo {
public:
    /// True while it has the mouse, up to and including the release of the button.
    bool update(OpenDocument& document, Viewport& viewport, std::optional<Selection>& selection);

private:
    struct Drag {
        Handles handles; ///< As they were when it began.
        ScreenProjection projection;
        HandlePart part;
        Vec2 from;
    };

    void continueDrag(OpenDocument& document, Viewport& viewport, const Selection& selection) const;

    std::optional<Drag> drag_;
    bool holdsMouse_ = false;
};

} // namespace fxlab::viewer
