#include "frame/plan/user_input.hpp"

#include <cmath>

namespace fxlab {
namespace {

constexpr uint8_t keyHeld = 1;
constexpr uint8_t keyPressed = 2;
constexpr uint8_t keyToggled = 4;

} // namespace

void UserInput::point(Vec2 pixel, bool down) {
    if (down && !held_) {
        clicked_ = pixel;
        everClicked_ = justClicked_ = true;
    }
    if (down)
        dragged_ = pixel;
    held_ = down;
}

void UserInput::setKey(uint32_t code, bool down) {
    if (code >= keyCount)
        return;
    uint8_t& key = keys_[code];
    if (!down)
        key &= keyPressed | keyToggled;
    else if ((key & keyHeld) == 0)
        key = (key | keyHeld | keyPressed) ^ keyToggled;
}

void UserInput::endFrame() {
    justClicked_ = false;
    for (uint8_t& key : keys_)
        key &= keyHeld | keyToggled;
}

Vec4 UserInput::shadertoyMouse(Vec2 output, Vec2 size) const {
    if (!everClicked_)
        return Vec4(0);
    const auto fromBottomLeft = [&](Vec2 pixel) {
        return Vec2(std::floor(pixel.x * size.x / output.x),
                    std::floor((output.y - pixel.y) * size.y / output.y));
    };
    const Vec2 click = fromBottomLeft(clicked_);
    return {fromBottomLeft(dragged_), held_ ? click.x : -click.x,
            justClicked_ ? click.y : -click.y};
}

} // namespace fxlab
