#pragma once

#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// What is being looked at, in a few words.
std::string titleOf(const Inspection& inspection, const LoadedScene& scene);

/// One texel, magnified among its neighbours, beside its exact values.
class TexelView {
public:
    /// `place` is in fractions of the picture.
    void draw(const Viewport& viewport, const Frame& frame, Vec2 place);

private:
    Sprite magnified_;
};

/// The Frame tab: it picks an image or a buffer, reads texels, and lists what each pass cost.
class Inspector {
public:
    void draw(Viewport& viewport);

private:
    static void drawChoices(Inspection& inspection, const Frame& frame, const LoadedScene& scene);

    TexelView texel_;
    Vec2 pointedAt_{0.5F}; ///< In fractions of the picture.
};

} // namespace fxlab::viewer
