#include "viewer/status/help.hpp"

#include "viewer/ui/widgets.hpp"

#include <array>
#include <span>

namespace fxlab::viewer {
namespace {

struct KeyHelp {
    const char* keys; ///< Null for a heading.
    const char* meaning;
};

constexpr auto leftKeys = std::to_array<KeyHelp>({
    {nullptr, "Camera"},
    {"W A S D", "Fly; faster with Shift"},
    {"Q E", "Down, up"},
    {"Arrows", "Look around"},
    {"Drag", "Orbit"},
    {"Right drag", "Look; wheel sets the speed"},
    {"Middle drag", "Pan; also Shift and drag"},
    {"Wheel", "Closer, farther"},
    {"F, C", "Frame the scene; reset the camera"},
    {nullptr, "Time"},
    {"Space", "Play, pause"},
    {",  or  .", "One frame back, on"},
    {"[  or  ]", "Slower, faster"},
    {"R", "Start again"},
    {nullptr, "Debugger"},
    {"Enter", "Debug the selected pixel"},
    {"F10", "Step over; back with Shift"},
    {"F11", "Step into; out with Shift"},
    {"F5", "To a breakpoint; back with Shift"},
    {"F9", "Breakpoint on this line"},
});

constexpr auto rightKeys = std::to_array<KeyHelp>({
    {nullptr, "Scene"},
    {"Click", "Select a pixel and its object"},
    {"L", "Select the next light"},
    {"Esc", "Select nothing"},
    {"Ctrl+Z, Y", "Undo, redo"},
    {"Ctrl+S, R", "Save, reset the changes"},
    {"Ctrl+E", "Open the error in your editor"},
    {"Ctrl+click", "Type a slider's value"},
    {"Z, V", "Wireframe; the next view mode"},
    {"F12", "Screenshot"},
    {"PgUp PgDn", "Another example"},
    {"Drop a file", "Open it"},
    {nullptr, "Window"},
    {"G", "Gallery"},
    {"P, I", "Scene tab, Frame tab"},
    {"X, O", "Draws tab, Files tab"},
    {"Tab", "Nothing but the picture"},
    {"F1 or H", "This help"},
    {"Ctrl+Q", "Quit"},
});

void drawKeys(std::span<const KeyHelp> keys) {
    ImGui::BeginGroup();
    for (const KeyHelp& key : keys) {
        if (!key.keys) {
            if (&key != keys.data())
                ImGui::Dummy({0, px(6)});
            text(key.meaning, colors::text, Font::Strong);
            continue;
        }
        text(key.keys, colors::accent);
        ImGui::SameLine(px(100));
        text(key.meaning, colors::label);
    }
    ImGui::EndGroup();
}

} // namespace

void drawHelp(bool& open) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(28), px(24)});
    if (beginCard("help", ImGui::GetIO().DisplaySize * 0.5F, {0.5F, 0.5F})) {
        drawKeys(leftKeys);
        ImGui::SameLine(0, px(40));
        drawKeys(rightKeys);
        ImGui::Dummy({0, px(6)});
        text("Save any file of the scene in your editor, and the picture follows.", colors::dim);
        open &= !(ImGui::IsWindowHovered() && ImGui::IsMouseClicked(ImGuiMouseButton_Left));
    }
    ImGui::End();
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
