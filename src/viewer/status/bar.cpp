#include "viewer/status/bar.hpp"

#include "viewer/ui/widgets.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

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

void drawViewMode(ViewMode& mode) {
    constexpr std::array names = {"Shaded", "Wireframe", "Wire on solid", "Normals", "Overdraw"};
    ImGui::SetNextItemWidth(px(124));
    if (!beginMenu("##mode", names[static_cast<size_t>(mode)]))
        return tooltip("How to draw the objects  (V)");
    for (size_t i = 0; i < names.size(); ++i)
        if (ImGui::Selectable(names[i], mode == static_cast<ViewMode>(i)))
            mode = static_cast<ViewMode>(i);
    ImGui::EndCombo();
}

} // namespace

void drawBar(const Box& box, Viewport& viewport, const LoadedScene* scene,
             std::span<const Diagnostic> messages, const BarSwitches& switches) {
    beginPane("bar", box, {px(8), px(8)},
              ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    switches.gallery ^= iconButton(Icon::Grid, "Gallery  (G)");
    ImGui::SameLine(0, px(16));
    const bool still = !scene || !scene->animated;
    ImGui::BeginDisabled(still);
    drawTime(viewport.playhead, std::clamp(box.size.x - px(790), px(72), px(360)));
    ImGui::EndDisabled();
    ImGui::SameLine();
    drawViewMode(viewport.mode);

    const auto warnings = std::ranges::count(messages, Severity::Warning, &Diagnostic::severity);
    const auto count = warnings > 0
                           ? warnings
                           : std::ranges::count(messages, Severity::Note, &Diagnostic::severity);
    const std::string warned =
        fmt::format("{} {}{}", count, warnings > 0 ? "warning" : "note", count == 1 ? "" : "s");
    const float padding = 2 * ImGui::GetStyle().FramePadding.x + px(4);
    const float buttons =
        widthOf("PanelHelp") + 2 * padding + px(4) + (count > 0 ? widthOf(warned) + padding : 0);
    ImGui::SameLine(0, px(16));
    if (const Frame* frame = viewport.frame();
        frame && ImGui::GetContentRegionAvail().x > buttons + px(150)) {
        const Extent size = frame->request.parameters.size;
        text(fmt::format("{}×{}    {:.1f} ms", size.width, size.height, frame->seconds * 1000),
             colors::dim);
        ImGui::SameLine();
    }
    ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), box.size.x - buttons));
    if (count > 0) {
        ImGui::PushStyleColor(ImGuiCol_Text, warnings > 0 ? colors::warning : colors::label);
        switches.warnings ^= toggleButton(warned + "###warnings", false);
        ImGui::PopStyleColor();
        ImGui::SameLine(0, px(4));
    }
    switches.sidebar ^= toggleButton("Panel", switches.sidebar);
    ImGui::SameLine(0, px(4));
    switches.help ^= toggleButton("Help", switches.help);
    ImGui::End();
}

} // namespace fxlab::viewer
