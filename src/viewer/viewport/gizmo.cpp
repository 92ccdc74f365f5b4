#include "viewer/viewport/gizmo.hpp"

#include "viewer/ui/widgets.hpp"

#include <glm/geometric.hpp>

#include <utility>

namespace fxlab::viewer {
namespace {

constexpr ImU32 lightColor = IM_COL32(255, 214, 102, 255);
constexpr ImU32 handleShadow = IM_COL32(0, 0, 0, 140);
/// In the order of HandlePart.
constexpr std::array<ImU32, 5> partColors = {IM_COL32(244, 84, 84, 255),
                                             IM_COL32(112, 214, 96, 255),
                                             IM_COL32(84, 148, 255, 255), colors::text, lightColor};

void drawDot(ImDrawList& list, Vec2 center, float radius, ImU32 color) {
    list.AddCircleFilled(toImGui(center), radius + px(2), handleShadow);
    list.AddCircleFilled(toImGui(center), radius, color);
}

void drawArrow(ImDrawList& list, Vec2 from, Vec2 to, ImU32 color) {
    if (glm::distance(from, to) < px(12))
        return;
    const Vec2 along = glm::normalize(to - from);
    const Vec2 across = Vec2(-along.y, along.x) * px(6);
    const Vec2 neck = to - along * px(13);
    list.AddLine(toImGui(from), toImGui(neck), handleShadow, px(5));
    list.AddLine(toImGui(from), toImGui(neck), color, px(3));
    list.AddTriangleFilled(toImGui(neck - across), toImGui(to), toImGui(neck + across), color);
}

void drawHandles(ImDrawList& list, const Handles& handles, const ScreenProjection& projection,
                 ImU32 outlineColor, std::optional<HandlePart> active) {
    for (const auto& [from, to] : handles.outline)
        if (const auto line = projection.projectLine(from, to))
            list.AddLine(toImGui((*line)[0]), toImGui((*line)[1]), outlineColor, px(1));
    const std::optional<Vec2> origin = projection.project(handles.origin);
    for (const HandlePart part : handles.parts()) {
        const std::optional<Vec2> tip = projection.project(handles.tip(part));
        if (!origin || !tip)
            continue;
        const ImU32 color = part == active ? IM_COL32_WHITE : partColors[static_cast<size_t>(part)];
        if (part == HandlePart::Aim && handles.position)
            list.AddLine(toImGui(*origin), toImGui(*tip), color, px(2));
        else if (part == HandlePart::Aim)
            drawArrow(list, *tip, *origin, color);
        if (part == HandlePart::Aim || part == HandlePart::Center)
            drawDot(list, *tip, px(part == active ? 7 : 5), color);
        else
            drawArrow(list, *origin, *tip, color);
    }
}

/// Gives the one that is pointed at.
std::optional<Selection> drawLightMarkers(ImDrawList& list, const Scene& scene,
                                          const FrameState& state,
                                          const ScreenProjection& projection) {
    std::optional<Selection> pointedAt;
    for (size_t i = 0; i < scene.lights.size(); ++i) {
        const Light& light = scene.lights[i];
        const std::optional<Vec2> at = projection.project(state.lights[i].position);
        if (!at || !light.enabled || light.type == LightType::Directional)
            continue;
        const bool near = glm::distance(*at, pointerPosition()) < px(8);
        drawDot(list, *at, px(near ? 6 : 4), lightColor);
        if (near)
            pointedAt = {Selection::Kind::Light, light.name};
    }
    return pointedAt;
}

} // namespace

void Gizmo::continueDrag(OpenDocument& document, Viewport& viewport,
                         const Selection& selection) const {
    const ImVec2 moved = ImGui::GetIO().MouseDelta;
    if (!drag_ || (moved.x == 0 && moved.y == 0))
        return;
    const auto& [handles, projection, part, from] = *drag_;
    const Property* property = findProperty(
        document.properties(), selection.key(part == HandlePart::Aim ? "direction" : "position"));
    const std::optional<Vec3> value =
        dragHandle(handles, part, projection, from, pointerPosition());
    if (property && value) {
        document.tweak(*property, nodeOfVector(*value));
        viewport.markInteraction();
    }
}

bool Gizmo::update(OpenDocument& document, Viewport& viewport,
                   std::optional<Selection>& selection) {
    const bool down = ImGui::IsMouseDown(ImGuiMouseButton_Left);
    const bool held = std::exchange(holdsMouse_, holdsMouse_ && down);
    if (!down || !selection)
        drag_.reset();
    const Frame* frame = viewport.frame();
    if (!selection || !frame)
        return held;
    continueDrag(document, viewport, *selection);

    const LoadedScene& scene = frame->scene();
    const FrameState state = frameStateAt(scene, frame->input);
    const Box box = viewport.pictureBox();
    const ScreenProjection projection(state.views.front(), box);
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.PushClipRect(toImGui(box.corner), toImGui(box.end()));
    const std::optional<Selection> light = drawLightMarkers(list, scene.scene, state, projection);
    const std::optional<Handles> handles =
        handlesOf(scene, frame->input, *selection, projection, px(72));
    const bool free = !ImGui::GetIO().WantCaptureMouse && box.contains(pointerPosition());
    const std::optional<HandlePart> part =
        drag_             ? drag_->part
        : handles && free ? partAt(*handles, projection, pointerPosition(), px(8))
                          : std::optional<HandlePart>();
    if (handles)
        drawHandles(list, *handles, projection,
                    selection->kind == Selection::Kind::Light ? lightColor
                                                              : withAlpha(colors::accent, 150),
                    part);
    list.PopClipRect();

    if (free && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
        if (handles && part)
            drag_ = {*handles, projection, *part, pointerPosition()};
        else if (light)
            selection = light;
        holdsMouse_ = part || light;
    }
    return held || holdsMouse_;
}

} // namespace fxlab::viewer
