#pragma once

#include "viewer/open_document.hpp"
#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// The window of knobs.
class Panel {
public:
    bool open = true;

    /// True if Save was clicked.
    bool draw(OpenDocument& document, Viewport& viewport);

private:
    void keepToRightEdge(float width);

    float contentHeight_ = 0;
    float displayWidth_ = 0;
    float left_ = 0;
    float top_ = 0;
};

} // namespace fxlab::viewer
