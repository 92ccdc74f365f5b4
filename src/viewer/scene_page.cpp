#include "viewer/scene_page.hpp"

#include "viewer/debugger/variables_view.hpp"
#include "viewer/explain/draws_view.hpp"
#include "viewer/explain/history_view.hpp"
#include "viewer/files/file_list.hpp"
#include "viewer/inspector/buffer_view.hpp"
#include "viewer/panel/panel.hpp"
#include "viewer/status/bar.hpp"
#include "viewer/status/messages.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/viewport/caption.hpp"

#include <utility>

namespace fxlab::viewer {
namespace {

bool hasError(const std::vector<Diagnostic>& messages) {
    return !messages.empty() && messages.front().severity == Severity::Error;
}

} // namespace

void ScenePage::clear() {
    selection_.reset();
    selectedDraw_.reset();
    pixel_.reset();
    session_ = {};
    if (tab_ == Tab::Debug || tab_ == Tab::Pixel)
        tab_ = Tab::Scene;
    pictureWasAmiss_ = false;
}

std::vector<Diagnostic> ScenePage::messages() const {
    std::vector<Diagnostic> all = viewport_.errors();
    all.insert(all.end(), document_.diagnostics().begin(), document_.diagnostics().end());
    // What is wrong with the picture matters more than other warnings, and less than errors.
    if (const auto& analysis = viewport_.analysis(); analysis && !hasError(all))
        all.insert(all.begin(), analysis->warnings.begin(), analysis->warnings.end());
    return all;
}

void ScenePage::draw(Extent window, float scale, double seconds, bool& gallery, bool& help) {
    if (!ImGui::IsMouseDown(ImGuiMouseButton_Left) && !ImGui::GetIO().WantTextInput)
        document_.endUndoStep();
    handleKeys();
    selectPickedObject();
    updateDebugger();
    const std::optional<LineExpression> painted = session_.painted;
    const std::vector<Diagnostic> all = messages();
    const Dock dock = dockFor(all);
    const WindowLayout layout = arrange(window, scale, dock);
    drawPicture(seconds);
    takeScreenshot();
    if (dock != Dock::None)
        drawDock(layout.dock, dock, all);
    if (!hidden_) {
        drawCaption(viewport_);
        if (sidebar_)
            drawSidebar(layout.sidebar);
        drawBar(layout.bar, viewport_,
                document_.scene() ? document_.scene()->loaded.get() : nullptr, all,
                {gallery, warnings_, sidebar_, help});
    }
    if (session_.painted != painted)
        viewport_.inspection = {.range = viewport_.inspection.range, .painted = session_.painted};
    updateRequests();
}

ScenePage::Dock ScenePage::dockFor(const std::vector<Diagnostic>& messages) const {
    if (hasError(messages))
        return Dock::Messages;
    if (hidden_)
        return Dock::None;
    if (isDebugging())
        return Dock::Variables;
    if (!viewport_.buffer.empty())
        return Dock::Buffer;
    return warnings_ && !messages.empty() ? Dock::Messages : Dock::None;
}

WindowLayout ScenePage::arrange(Extent window, float scale, Dock dock) {
    LayoutRequest request{!hidden_,
                          sidebar_ && !hidden_ ? SidebarWidth::Narrow : SidebarWidth::None};
    const Box undocked = layOut(window, scale, request).picture;
    if (isDebugging())
        request.sidebar = SidebarWidth::Wide;
    if (dock == Dock::Variables)
        request.dockHeight = static_cast<float>(window.height);
    else if (dock != Dock::None)
        request.dockHeight = dock == Dock::Messages ? std::max(messagesHeight_, px(40)) : px(280);
    const WindowLayout layout = layOut(window, scale, request);
    viewport_.area = layout.picture;
    // A new size would move the picked pixel, restart a simulation, or change the very warning that
    // the dock shows. In those cases the picture is only scaled.
    pictureWasAmiss_ |= viewport_.analysis() && !viewport_.analysis()->warnings.empty();
    const bool stateful = document_.scene() && document_.scene()->loaded->stateful;
    if (!pixel_ && !isDebugging())
        frameSize_ = (stateful || pictureWasAmiss_ ? undocked : layout.picture).extent();
    return layout;
}

void ScenePage::drawPicture(double seconds) {
    if (viewport_.frame()) {
        const Box box = viewport_.pictureBox();
        ImGui::GetBackgroundDrawList()->AddImage(idOf(viewport_.picture()), toImGui(box.corner),
                                                 toImGui(box.end()));
    }
    std::optional<Selection> none;
    const bool showsWorld = !hidden_ && !isDebugging() && viewport_.inspection.name.empty();
    const bool mouseIsFree = !gizmo_.update(document_, viewport_, showsWorld ? selection_ : none) &&
                             !ImGui::GetIO().WantCaptureMouse;
    flying_ = document_.scene() &&
              navigation_.update(viewport_, *document_.scene()->loaded, mouseIsFree, seconds);
    passInputToShaders(viewport_, mouseIsFree);
    const ImGuiIO& io = ImGui::GetIO();
    if (ImGui::IsMouseClicked(
            ImGuiMouseButton_Left)) // A shader that reads the mouse gets plain clicks.
        pressedOnPicture_ = mouseIsFree && viewport_.frame() && !hidden_ &&
                            (io.KeyCtrl || !readsAny(viewport_.frame()->scene(),
                                                     {Quantity::Mouse, Quantity::ShadertoyMouse}));
    if (ImGui::IsMouseReleased(ImGuiMouseButton_Left) && std::exchange(pressedOnPicture_, false) &&
        io.MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] < px(3) * px(3))
        pickPixel();
    if (pixel_ && !hidden_)
        drawPixelMarker();
}

void ScenePage::drawPixelMarker() const {
    const Box box = viewport_.pictureBox();
    const ImVec2 center = toImGui(box.corner + pixelPlace_ * box.size);
    ImDrawList& list = *ImGui::GetBackgroundDrawList();
    list.AddCircle(center, px(6), IM_COL32_BLACK, 0, px(4));
    list.AddCircle(center, px(6), colors::text, 0, px(2));
}

void ScenePage::drawSidebar(const Box& box) {
    constexpr std::array titles = {"Scene", "Frame", "Draws", "Pixel", "Files", "Debug"};
    beginPane("sidebar", box, {px(12), 0},
              ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    const float width = std::min(ImGui::GetContentRegionAvail().x / titles.size(), px(54));
    for (size_t i = 0; i < titles.size() - !session_.request(); ++i) {
        if (i > 0)
            ImGui::SameLine(0, 0);
        if (tab(titles[i], tab_ == static_cast<Tab>(i), width))
            show(static_cast<Tab>(i));
    }
    ImGui::SetCursorPosY(px(36));
    separator();
    ImGui::SetCursorPosY(px(46));
    if (tab_ == Tab::Scene) {
        if (drawPanel(document_, viewport_, selection_))
            save();
    } else if (tab_ == Tab::Debug) {
        if (const std::optional<Location> picked =
                debugTab_.draw(session_, !viewport_.isAnalyzed()))
            edit(*picked);
    } else {
        ImGui::BeginChild(titles[static_cast<size_t>(tab_)], {0, -px(8)});
        if (tab_ == Tab::Frame)
            inspector_.draw(viewport_);
        else if (const auto picked = tab_ == Tab::Files ? drawFileList(document_) : std::nullopt)
            edit(*picked);
        else if (const auto action = tab_ == Tab::Draws   ? drawDrawsTab()
                                     : tab_ == Tab::Pixel ? drawPixelTab()
                                                          : std::nullopt)
            perform(*action);
        ImGui::EndChild();
    }
    ImGui::End();
}

std::optional<DrawAction> ScenePage::drawDrawsTab() {
    const FrameAnalysis* analysis = viewport_.analysis().get();
    if (analysis && analysis->report)
        return drawReport(*analysis->scene->loaded, *analysis->report, selectedDraw_);
    if (analysis && !analysis->failure.empty())
        textWrapped(analysis->failure, colors::error);
    else if (viewport_.frame())
        text("Counting…", colors::dim);
    return std::nullopt;
}

std::optional<DrawAction> ScenePage::drawPixelTab() {
    if (!pixel_ || !viewport_.frame()) {
        textWrapped("Click a pixel to see what drew it, and to step through its shaders. If the "
                    "scene reads the mouse, hold Ctrl.",
                    colors::dim);
        return std::nullopt;
    }
    pickedTexel_.draw(viewport_, *viewport_.frame(), pixelPlace_);
    separator(px(3));
    if (const auto& analysis = viewport_.analysis(); analysis && analysis->request.pixel == pixel_)
        return drawHistory(*analysis);
    text("Finding its history…", colors::dim);
    return std::nullopt;
}

void ScenePage::drawDock(const Box& box, Dock dock, const std::vector<Diagnostic>& messages) {
    beginPane("dock", box, {px(14), px(10)});
    if (dock == Dock::Messages) {
        ImGui::GetWindowDrawList()->AddRectFilled(toImGui(box.corner),
                                                  toImGui(box.corner + Vec2(box.size.x, px(3))),
                                                  colorOf(messages.front().severity));
        if (const std::optional<Location> picked = drawMessages(messages))
            edit(*picked);
        messagesHeight_ = ImGui::GetCursorPosY() + px(8);
    } else if (dock == Dock::Variables) {
        if (session_.trace())
            drawVariables(session_, typedWatch_);
    } else if (const Frame* frame = viewport_.frame()) {
        ImGui::AlignTextToFramePadding();
        text(viewport_.buffer, colors::text, Font::Strong);
        ImGui::SameLine();
        text(fmt::format("{} bytes", frame->buffer.size()), colors::dim);
        ImGui::SameLine(ImGui::GetContentRegionMax().x - px(28));
        if (iconButton(Icon::Close, "Close"))
            viewport_.buffer.clear();
        else if (frame->request.buffer == viewport_.buffer)
            drawBufferTable(frame->scene(), viewport_.buffer, frame->buffer);
    }
    ImGui::End();
}

/// Asks the document and the viewport for what the visible panes need.
void ScenePage::updateRequests() {
    const bool inspecting = sidebar_ && tab_ == Tab::Frame;
    viewport_.measure = viewport_.inspection.markNonFinite = inspecting;
    viewport_.wanted = {sidebar_ && tab_ == Tab::Draws,
                        isDebugging() && !awaitsHistory_ ? std::nullopt : pixel_,
                        isDebugging() ? session_.request() : nullptr};
    const std::string& inspected = viewport_.inspection.name;
    document_.inspect(inspected.ends_with(".depth") ? inspected : "");
    document_.showWireframe(viewport_.mode == ViewMode::Wireframe);
}

} // namespace fxlab::viewer
