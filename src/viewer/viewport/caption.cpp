#include "viewer/viewport/caption.hpp"

#include "viewer/inspector/inspector.hpp"
#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

void drawOverdrawKey() {
    for (uint32_t layers = 1; layers <= mostOverdraw; ++layers) {
        const Vec3 color = overdrawColor(layers);
        ImGui::SameLine();
        drawSwatch(ImGui::GetCursorScreenPos() + ImVec2(0, px(6)), px(12), {color, 1});
        ImGui::SetCursorPosX(ImGui::GetCursorPosX() + px(15));
        text(fmt::format("{}{}", layers, layers == mostOverdraw ? "+" : ""), colors::label);
    }
}

void drawValueUnderPointer(const Viewport& viewport, const Image& values) {
    const Box box = viewport.pictureBox();
    if (ImGui::GetIO().WantCaptureMouse || !box.contains(pointerPosition()))
        return;
    const Vec2 at = (pointerPosition() - box.corner) / box.size * Vec2(values.width, values.height);
    const Vec4 texel = values.texel(static_cast<uint32_t>(at.x), static_cast<uint32_t>(at.y));
    showTooltip(fmt::format("{:.4g}   {:.4g}   {:.4g}", texel.x, texel.y, texel.z));
}

void drawInspected(Viewport& viewport, const Frame& frame) {
    Inspection& inspection = viewport.inspection;
    text(shortened(titleOf(inspection, frame.scene()), viewport.area.size.x - px(120)));
    ImGui::SameLine();
    if (toggleButton("Fit", !inspection.range))
        inspection.range = inspection.range ? std::nullopt : std::optional(Vec2(0, 1));
    tooltip(fmt::format("Black is {:.4g} and white is {:.4g}. Fit takes these from the picture",
                        frame.shown.range.x, frame.shown.range.y));
    ImGui::SameLine(0, px(2));
    if (iconButton(Icon::Close, "Back to the finished picture  (Esc)"))
        inspection = {};
    if (!frame.paintFailure.empty()) {
        ImGui::PushTextWrapPos(viewport.area.size.x - px(40));
        text(frame.paintFailure, colors::error);
        ImGui::PopTextWrapPos();
    } else if (inspection.painted) {
        drawValueUnderPointer(viewport, frame.values);
    }
}

} // namespace

void drawCaption(Viewport& viewport) {
    const bool inspecting = !viewport.inspection.isOfFinishedPicture();
    if (!viewport.frame() || (!inspecting && viewport.mode != ViewMode::Overdraw))
        return;
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(10), px(3)});
    if (beginCard("caption", toImGui(viewport.area.corner + px(8)), {0, 0},
                  ImGuiWindowFlags_NoFocusOnAppearing)) {
        ImGui::AlignTextToFramePadding();
        if (inspecting) {
            drawInspected(viewport, *viewport.frame());
        } else {
            text("Layers");
            drawOverdrawKey();
        }
    }
    ImGui::End();
    ImGui::PopStyleVar();
}

} // namespace fxlab::viewer
