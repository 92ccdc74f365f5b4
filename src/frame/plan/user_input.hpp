#pragma once

#include "base/math.hpp"

#include <array>

namespace fxlab {

/// The mouse button and the keys, as Shadertoy shows them to a shader. A window reports what
/// happens, draws a frame with it, and calls endFrame.
class UserInput {
public:
    static constexpr uint32_t keyCount = 256;

    /// The pointer, in pixels from the top left of the output, and whether its button is down.
    void point(Vec2 pixel, bool down);
    /// `code` is a browser's key code: 'A' to 'Z', '0' to '9', 32 for space, and 37 to 40 for left,
    /// up, right and down. Others above 255 are ignored.
    void setKey(uint32_t code, bool down);
    /// Forgets the click and the key presses, which last for one frame.
    void endFrame();

    /// `iMouse` for a picture of `size` that stands for the whole `output`.
    Vec4 shadertoyMouse(Vec2 output, Vec2 size) const;
    /// 1 if the key is held, plus 2 if it went down in this frame, plus 4 if it is toggled on.
    uint32_t keyState(uint32_t code) const { return code < keyCount ? keys_[code] : 0; }

    bool operator==(const UserInput&) const = default;

private:
    Vec2 dragged_{0};
    Vec2 clicked_{0};
    bool everClicked_ = false;
    bool held_ = false;
    bool justClicked_ = false;
    std::array<uint8_t, keyCount> keys_{};
};

} // namespace fxlab
