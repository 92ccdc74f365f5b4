#pragma once

#include "gpu/presenter.hpp"

namespace fxlab::viewer {

/// Dear ImGui's context, with our theme and fonts. Its coordinates are the window's pixels, and its
/// texture ids are addresses of Pictures, which must last until `endFrame`.
class Gui {
public:
    Gui();
    Gui(const Gui&) = delete;
    Gui& operator=(const Gui&) = delete;
    ~Gui();

    void beginFrame(Extent size, float scale, double seconds);
    UiDrawList endFrame();

private:
    float scale_ = 0;
    Sprite glyphs_;
};

} // namespace fxlab::viewer
