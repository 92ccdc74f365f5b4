#include "viewer/explain/history_view.hpp"

#include "viewer/ui/widgets.hpp"

namespace fxlab::viewer {
namespace {

std::optional<DrawAction> drawEvent(const LoadedScene& scene, const PixelEvent& event,
                                    bool isMain) {
    using Kind = DrawAction::Kind;
    const bool isClear = event.kind == PixelEvent::Kind::Clear;
    const FramePoint draw{event.pass, event.drawable};
    const DrawNames names = isClear ? DrawNames{scene.passes[event.pass].name, "clear"}
                                    : namesOfDraw(scene, event.pass, event.drawable);
    std::optional<DrawAction> action;
    const float indent = px(22);
    if (event.color)
        drawSwatch(ImGui::GetCursorScreenPos() + ImVec2(0, px(4)), px(16), *event.color);
    ImGui::Indent(indent);
    if (listRow("event", names.object.empty() ? names.material : names.object, names.pass,
                colors::dim, isMain) &&
        !isClear)
        action = actionToDebug(event);
    if (!isClear)
        tooltip(isMain ? "Step through its shader  (Enter)" : "Step through its shader");
    ImGui::Indent(px(8));
    ImGui::Dummy({0, 0});
    textWrapped(sentenceOf(scene, event), event.cause ? colors::warning : colors::label);
    if (!isClear) {
        if (link("About this draw"))
            action = {Kind::Select, draw};
        ImGui::SameLine(0, px(16));
        if (link("Picture after it"))
            action = {Kind::ShowAfter, draw};
    }
    ImGui::Unindent(indent + px(8));
    ImGui::Dummy({0, px(2)});
    return action;
}

} // namespace

std::optional<DrawAction> drawHistory(const FrameAnalysis& analysis) {
    const LoadedScene& scene = *analysis.scene->loaded;
    const PixelEvent* main = mainEventOf(scene, analysis.history);
    text("History", colors::text, Font::Strong);
    if (!analysis.failure.empty())
        textWrapped(analysis.failure, colors::error);
    std::optional<DrawAction> action;
    for (size_t i = 0; i < analysis.history.size(); ++i) {
        ImGui::PushID(static_cast<int>(i));
        if (auto asked = drawEvent(scene, analysis.history[i], &analysis.history[i] == main))
            action = std::move(asked);
        ImGui::PopID();
    }
    if (!main && analysis.failure.empty())
        textWrapped("No draw wrote this pixel. The Draws tab says what became of each one.",
                    colors::dim);
    return action;
}

} // namespace fxlab::viewer
