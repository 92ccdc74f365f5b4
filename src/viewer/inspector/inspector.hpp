#pragma once

#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// Draws the viewport's picture behind all else, as large as fits.
void drawPicture(const Viewport& viewport);

/// The window that picks a picture, reads its texels, and lists what each pass cost.
class Inspector {
public:
    bool open = false;

    /// Sets what the viewport shows and measures, also when it is closed.
    void draw(Viewport& viewport, const LoadedScene& scene);

private:
    void drawChoices(Inspection& inspection, const Frame& frame, const LoadedScene& scene);
    void drawTexel(const Viewport& viewport, const Frame& frame);

    Sprite magnified_;
    Vec2 pointedAt_{0.5F}; ///< As fractions of the picture.
};

} // namespace fxlab::viewer
