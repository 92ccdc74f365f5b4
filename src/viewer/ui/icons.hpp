#pragma once

#include <imgui.h>

#include <cstdint>

namespace fxlab::viewer {

enum class Icon : uint8_t {
    Play,
    Pause,
    Back,
    Forward,
    Restart,
    Grid,
    Reset,
    Undo,
    Redo,
    Move,
    Close,
    StepOver,
    StepInto,
    StepOut,
    StepBack,
    Continue,
    Rewind
};

/// Draws it from lines and triangles, so that it needs no font.
void drawIcon(Icon icon, ImVec2 center, ImU32 color);

} // namespace fxlab::viewer
