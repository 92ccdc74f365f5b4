#include "viewer/overlays.hpp"

#include "base/text.hpp"
#include "viewer/ui/widgets.hpp"

#include <cmath>

namespace fxlab::viewer {
namespace {

constexpr ImGuiWindowFlags passive = ImGuiWindowFlags_NoFocusOnAppearing;

void drawTime(Playhead& playhead, float width) {
    if (iconButton(Icon::Restart, "Start again  (R)"))
        playhead.restart();
    ImGui::SameLine(0, 0);
    if (iconButton(Icon::Back, "One frame back  (,)"))
        playhead.stepBack();
    ImGui::SameLine(0, 0);
    playhead.paused ^=
        iconButton(playhead.paused ? Icon::Play : Icon::Pause, "Play or pause  (Space)");
    ImGui::SameLine(0, 0);
    if (iconButton(Icon::Forward, "One frame on  (.)"))
        playhead.stepForward();

    // The track grows by halves of a minute, but not under the hand that is dragging it.
    ImGuiStorage& storage = *ImGui::GetStateStorage();
    const ImGuiID end = ImGui::GetID("end");
    if (!ImGui::IsAnyItemActive())
        storage.SetFloat(end,
                         static_cast<float>(std::max(std::ceil(playhead.time / 30), 1.0) * 30));
    ImGui::SameLine();
    ImGui::SetNextItemWidth(width);
    double time = playhead.time;
    if (slider("##time", time, 0, storage.GetFloat(end, 30), "%.2f s")) {
        playhead.time = time;
        playhead.paused = true;
    }
    ImGui::SameLine();
    ImGui::SetNextItemWidth(px(72));
    if (beginMenu("##speed", fmt::format("{:.3g}×", playhead.speed))) {
        for (const double speed : {0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0})
            if (ImGui::Selectable(fmt::format("{}×", speed).c_str(), speed == playhead.speed))
                playhead.speed = speed;
        ImGui::EndCombo();
    }
}

ImU32 colorOf(Severity severity) {
    return severity == Severity::Error     ? colors::error
           : severity == Severity::Warning ? colors::warning
                                           : colors::dim;
}

/// The bytes that the first `count` characters take.
size_t bytesOfCharacters(std::string_view line, size_t count) {
    size_t end = 0;
    for (; end < line.size() && count > 0; --count)
        while (++end < line.size() && (line[end] & 0xC0) == 0x80) {
        }
    return end;
}

/// The line at fault with its span marked, and `around` lines to each side.
void drawSource(const Location& at, uint32_t around, ImU32 color) {
    constexpr size_t mostBefore = 60;
    constexpr size_t mostShown = 200;
    const std::vector<std::string> lines = split(at.source->text, '\n');
    if (at.line > lines.size())
        return;
    const size_t column = std::max(at.column, 1U) - 1;
    const size_t skipped = column > mostBefore ? column - mostBefore / 2 : 0;
    const uint32_t first = std::max(at.line, around + 1) - around;
    const auto last = static_cast<uint32_t>(std::min<size_t>(at.line + around, lines.size()));
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const float height = px(20);
    const ImVec2 top = ImGui::GetCursorScreenPos();
    const ImVec2 size(ImGui::GetContentRegionAvail().x,
                      height * static_cast<float>(last - first + 1) + px(12));
    list.AddRectFilled(top, top + size, colors::backdrop, px(5));
    ImGui::Dummy(size);
    list.PushClipRect(top, top + size, true);
    ImFont* mono = fontOf(Font::Mono);
    for (uint32_t number = first; number <= last; ++number) {
        std::string line = lines[number - 1];
        line.erase(0, bytesOfCharacters(line, skipped));
        line.resize(bytesOfCharacters(line, mostShown));
        const ImVec2 start =
            top + ImVec2(px(60), px(8) + height * static_cast<float>(number - first));
        const bool atFault = number == at.line;
        if (atFault && at.column > 0) {
            const auto reach = [&](size_t characters) {
                return widthOf(line.substr(0, bytesOfCharacters(line, characters)), Font::Mono);
            };
            const float left = reach(column - skipped);
            const float right = std::max(reach(column - skipped + at.length), left + px(8));
            list.AddRectFilled(start + ImVec2(left, -px(2)), start + ImVec2(right, px(17)),
                               (color & ~IM_COL32_A_MASK) | IM_COL32(0, 0, 0, 50));
            list.AddRectFilled(start + ImVec2(left, px(16)), start + ImVec2(right, px(18)), color);
        }
        list.AddText(mono, mono->FontSize, start - ImVec2(px(56), 0), atFault ? color : colors::dim,
                     fmt::format("{:5}", number).c_str());
        list.AddText(mono, mono->FontSize, start, atFault ? colors::text : colors::dim,
                     line.c_str());
    }
    list.PopClipRect();
}

void drawDiagnostic(const Diagnostic& diagnostic, bool isFirst) {
    constexpr std::array names = {"Note", "Warning", "Error"};
    const Location& at = diagnostic.location;
    const ImU32 color = colorOf(diagnostic.severity);
    text(names[static_cast<size_t>(diagnostic.severity)], color, Font::Strong);
    if (at.source) {
        ImGui::SameLine();
        textWrapped(at.source->name + (at.line > 0
                                           ? fmt::format(":{}:{}", at.line, std::max(at.column, 1U))
                                           : ""),
                    colors::dim);
    }
    textWrapped(diagnostic.message);
    if (at.source && at.line > 0)
        drawSource(at, isFirst && diagnostic.severity == Severity::Error ? 2 : 0, color);
}

struct KeyHelp {
    const char* keys; ///< Null for a heading.
    const char* meaning;
};

constexpr std::array<KeyHelp, 15> cameraAndTimeKeys = {
    {{nullptr, "Camera"},
     {"W A S D", "Fly; faster with Shift"},
     {"Q E", "Down, up"},
     {"Arrows", "Look around"},
     {"Drag", "Orbit"},
     {"Right drag", "Look; wheel sets the speed"},
     {"Middle drag", "Pan; also Shift and drag"},
     {"Wheel", "Closer, farther"},
     {"F", "Frame the scene"},
     {"C", "The scene's own camera"},
     {nullptr, "Time"},
     {"Space", "Play, pause"},
     {",  or  .", "One frame back, on"},
     {"[  or  ]", "Slower, faster"},
     {"R", "Start again"}}};

constexpr std::array<KeyHelp, 15> otherKeys = {{{nullptr, "Scene"},
                                                {"Ctrl+S", "Save the changes"},
                                                {"Ctrl+R", "Reset the changes"},
                                                {"Ctrl+click", "Type a slider's value"},
                                                {"Z", "Wireframe"},
                                                {"F12", "Screenshot"},
                                                {"PgUp PgDn", "Another example"},
                                                {"Drop a file", "Open it"},
                                                {nullptr, "Window"},
                                                {"G", "Gallery"},
                                                {"P", "Panel"},
                                                {"I", "Inspector"},
                                                {"Tab", "Nothing but the picture"},
                                                {"F1 or H", "This help"},
                                                {"Ctrl+Q", "Quit"}}};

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

void drawBar(Viewport& viewport, const LoadedScene* scene, size_t warnings,
             const BarSwitches& switches) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({0, display.y - barHeight()});
    ImGui::SetNextWindowSize({display.x, barHeight()});
    ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowBorderSize, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(8), px(8)});
    ImGui::Begin("bar", nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                     ImGuiWindowFlags_NoScrollWithMouse | passive);
    ImGui::PopStyleVar(3);
    ImGui::GetBackgroundDrawList()->AddRectFilled(
        {0, display.y - barHeight() - px(1)}, {display.x, display.y - barHeight()}, colors::line);
    switches.gallery ^= iconButton(Icon::Grid, "Gallery  (G)");
    ImGui::SameLine(0, px(16));
    const bool still = !scene || !scene->animated;
    ImGui::BeginDisabled(still);
    drawTime(viewport.playhead, std::clamp(display.x - px(760), px(72), px(360)));
    ImGui::EndDisabled();

    const std::string warned = fmt::format("{} warning{}", warnings, warnings == 1 ? "" : "s");
    const float padding = 2 * ImGui::GetStyle().FramePadding.x + px(4);
    const float buttons = widthOf("InspectorPanelHelp") + 3 * padding + px(4) +
                          (warnings > 0 ? widthOf(warned) + padding : 0);
    ImGui::SameLine(0, px(16));
    if (const Frame* frame = viewport.frame();
        frame && ImGui::GetContentRegionAvail().x > buttons + px(150)) {
        const Extent size = frame->request.shot.size;
        text(fmt::format("{}×{}    {:.1f} ms", size.width, size.height, frame->seconds * 1000),
             colors::dim);
        ImGui::SameLine();
    }
    ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), display.x - buttons));
    if (warnings > 0) {
        ImGui::PushStyleColor(ImGuiCol_Text, colors::warning);
        switches.warnings ^= litButton(warned + "###warnings", false);
        ImGui::PopStyleColor();
        ImGui::SameLine(0, px(4));
    }
    switches.inspector ^= litButton("Inspector", switches.inspector);
    ImGui::SameLine(0, px(4));
    switches.panel ^= litButton("Panel", switches.panel);
    ImGui::SameLine(0, px(4));
    switches.help ^= litButton("Help", switches.help);
    ImGui::End();
}

void drawDiagnostics(std::span<const Diagnostic> diagnostics, float reservedRight) {
    constexpr size_t mostShown = 20;
    if (diagnostics.empty())
        return;
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float width = std::min(std::max(display.x - reservedRight, px(400)) - px(24), px(820));
    ImGui::SetNextWindowSizeConstraints({width, 0}, {width, std::max(display.y * 0.55F, px(60))});
    ImGui::PushStyleColor(ImGuiCol_Border, colorOf(diagnostics.front().severity));
    if (beginCard("diagnostics", {px(12), display.y - barHeight() - px(12)}, {0, 1})) {
        for (size_t i = 0; i < std::min(diagnostics.size(), mostShown); ++i) {
            if (i > 0)
                ImGui::Dummy({0, px(4)});
            drawDiagnostic(diagnostics[i], i == 0);
        }
        if (diagnostics.size() > mostShown)
            text(fmt::format("{} more are in the terminal", diagnostics.size() - mostShown),
                 colors::dim);
    }
    ImGui::End();
    ImGui::PopStyleColor();
}

void drawHelp(bool& open) {
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(28), px(24)});
    if (beginCard("help", ImGui::GetIO().DisplaySize * 0.5F, {0.5F, 0.5F})) {
        drawKeys(cameraAndTimeKeys);
        ImGui::SameLine(0, px(40));
        drawKeys(otherKeys);
        ImGui::Dummy({0, px(6)});
        text("Save any file of the scene in your editor, and the picture follows.", colors::dim);
        open &= !(ImGui::IsWindowHovered() && ImGui::IsMouseClicked(ImGuiMouseButton_Left));
    }
    ImGui::End();
    ImGui::PopStyleVar();
}

void drawNotice(const std::string& words, bool isError) {
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(14), px(8)});
    if (beginCard("notice", {display.x / 2, px(12)}, {0.5F, 0}, ImGuiWindowFlags_NoInputs)) {
        ImGui::PushTextWrapPos(px(440));
        text(words, isError ? colors::error : colors::text);
        ImGui::PopTextWrapPos();
    }
    ImGui::End();
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
