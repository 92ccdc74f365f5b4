#pragma once

#include "app/player.hpp"

namespace fxlab::cli {

/// Prints the warnings of the frames that a player draws, for one frame at most.
class FrameWarnings {
public:
    explicit FrameWarnings(Player& player) : player_(player) {}

    /// After each frame. A sequence may fade in or out, so it is called blank only at its end, if
    /// every frame was.
    void look(const Image& picture, bool isLast);

private:
    Player& player_;
    bool allBlank_ = true;
    bool warned_ = false;
};

} // namespace fxlab::cli
