// What the scene page does on a key or a click.
#include "base/file.hpp"
#include "viewer/files/editor.hpp"
#include "viewer/files/example_copy.hpp"
#include "viewer/scene_page.hpp"
#include "viewer/status/messages.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"

#include <glm/common.hpp>

#include <tuple>

namespace fxlab::viewer {
namespace {

void handleTimeKeys(Playhead& playhead) {
    playhead.paused ^= pressed(GLFW_KEY_SPACE);
    if (pressed(GLFW_KEY_PERIOD))
        playhead.stepForward();
    if (pressed(GLFW_KEY_COMMA))
        playhead.stepBack();
    if (pressed(GLFW_KEY_LEFT_BRACKET))
        playhead.speed = std::max(playhead.speed / 2, 0.125);
    if (pressed(GLFW_KEY_RIGHT_BRACKET))
        playhead.speed = std::min(playhead.speed * 2, 8.0);
    if (pressed(GLFW_KEY_R))
        playhead.restart();
}

} // namespace

void ScenePage::handleKeys() {
    const ImGuiIO& io = ImGui::GetIO();
    hidden_ ^= pressed(GLFW_KEY_TAB);
    for (const auto& [key, tab] : {std::pair(GLFW_KEY_P, Tab::Scene),
                                   {GLFW_KEY_I, Tab::Frame},
                                   {GLFW_KEY_X, Tab::Draws},
                                   {GLFW_KEY_O, Tab::Files}}) {
        if (pressed(key) && sidebar_ && !hidden_ && tab_ == tab)
            sidebar_ = false;
        else if (pressed(key))
            show(tab);
    }
    screenshotWanted_ |= pressed(GLFW_KEY_F12);
    if (pressed(GLFW_KEY_S, true))
        save();
    if (pressed(GLFW_KEY_R, true))
        document_.untweak();
    // A field that is being typed in has an undo of its own.
    if (!io.WantTextInput && pressed(GLFW_KEY_Z, true) && !io.KeyShift)
        document_.undo();
    else if (!io.WantTextInput && (pressed(GLFW_KEY_Y, true) || pressed(GLFW_KEY_Z, true)))
        document_.redo();
    if (pressed(GLFW_KEY_E, true)) {
        const std::vector<Diagnostic> all = messages();
        if (const auto first = std::ranges::find_if(all, isInFile, &Diagnostic::location);
            first != all.end())
            edit(first->location);
    }
    ViewMode& mode = viewport_.mode;
    if (pressed(GLFW_KEY_Z))
        mode = mode == ViewMode::Wireframe ? ViewMode::Shaded : ViewMode::Wireframe;
    if (pressed(GLFW_KEY_V))
        mode = static_cast<ViewMode>((static_cast<size_t>(mode) + 1) % viewModeCount);
    if (pressed(GLFW_KEY_L))
        selectNextLight();
    if (pressed(GLFW_KEY_ENTER) && pixel_ && !isDebugging())
        awaitsHistory_ = debugsPick_ = true;
    if (isDebugging())
        handleDebugKeys(session_);
    handleTimeKeys(viewport_.playhead);
}

void ScenePage::escape() {
    if (hidden_)
        hidden_ = false;
    else if (!viewport_.inspection.isOfFinishedPicture())
        viewport_.inspection = {};
    else if (isDebugging())
        tab_ = pixel_ ? Tab::Pixel : Tab::Draws;
    else {
        selection_.reset();
        pixel_.reset();
        if (tab_ == Tab::Pixel)
            tab_ = Tab::Scene;
    }
}

void ScenePage::show(Tab tab) {
    tab_ = tab;
    sidebar_ = true;
    hidden_ = false;
    viewport_.playhead.paused |= tab == Tab::Draws || tab == Tab::Debug;
}

void ScenePage::pickPixel() {
    const Frame* frame = viewport_.frame();
    const Box box = viewport_.pictureBox();
    if (!frame || !box.contains(pointerPosition()) || !viewport_.isFullSize())
        return;
    const Vec2 size(frame->values.width, frame->values.height);
    const Vec2 at = glm::min(glm::floor((pointerPosition() + 0.5F - box.corner) / box.size * size),
                             size - 1.0F);
    const std::string& name = frame->request.inspection.name;
    const bool isTarget = std::ranges::count(frame->scene().scene.targets, name, &Named::name) > 0;
    // Of other images, only those that lie pixel for pixel on the screen have a history.
    if (!isTarget && Extent{frame->values.width, frame->values.height} != frame->input.size)
        return;
    pixel_ = {static_cast<uint32_t>(at.x), static_cast<uint32_t>(at.y), isTarget ? name : "screen"};
    pixelPlace_ = (at + 0.5F) / size;
    awaitsHistory_ = true;
    viewport_.playhead.paused = true;
    debugsPick_ = isDebugging();
    if (!debugsPick_)
        show(Tab::Pixel);
}

void ScenePage::selectPickedObject() {
    const FrameAnalysis* analysis = viewport_.analysis().get();
    if (!awaitsHistory_ || !pixel_ || !analysis || analysis->request.pixel != pixel_)
        return;
    awaitsHistory_ = false;
    const LoadedScene& scene = *analysis->scene->loaded;
    selection_.reset();
    const PixelEvent* event = mainEventOf(scene, analysis->history);
    if (!event)
        return;
    selectedDraw_ = {event->pass, event->drawable};
    if (debugsPick_)
        debug(actionToDebug(*event));
    if (const std::optional<uint32_t> object = objectOf(scene, *event))
        selection_ = {Selection::Kind::Object, scene.scene.objects[*object].name};
}

void ScenePage::debug(const DrawAction& action) {
    const FrameAnalysis& analysis = *viewport_.analysis();
    const LoadedScene& scene = *analysis.scene->loaded;
    const DrawNames names = namesOfDraw(scene, action.draw.pass, action.draw.drawable.value_or(0));
    // Names, where they are enough, still hold after the scene is edited.
    TraceSelector selector{
        .stage = action.stage, .location = {0.5, 0.5}, .object = names.object, .pass = names.pass};
    const PixelEvent* main = mainEventOf(scene, analysis.history);
    const std::optional<PixelEvent>& event = action.event;
    if (event && pixel_)
        selector.id = {pixel_->x, pixel_->y, 0};
    if (!event || !main ||
        std::tie(event->pass, event->drawable, event->instance, event->primitive) !=
            std::tie(main->pass, main->drawable, main->instance, main->primitive)) {
        selector.passIndex = action.draw.pass;
        selector.drawable = action.draw.drawable;
        if (event && objectOf(scene, *event)) {
            selector.primitive = event->primitive;
            selector.instance =
                (*scene.passes[event->pass].drawables)[event->drawable].instance.value_or(
                    event->instance);
        }
    }
    session_.select(selector);
    show(Tab::Debug);
}

void ScenePage::updateDebugger() {
    std::optional<LineExpression>& painted = viewport_.inspection.painted;
    session_.painted = painted;
    if (const auto& analysis = viewport_.analysis();
        analysis && session_.request() && analysis->request.debug == session_.request())
        session_.accept(analysis->debug);
    painted = session_.painted;
}

void ScenePage::perform(const DrawAction& action) {
    switch (action.kind) {
    case DrawAction::Kind::Select:
        selectedDraw_ = action.draw;
        if (viewport_.inspection.after) // So one can step through the frame, draw by draw.
            viewport_.inspection.after = action.draw;
        return show(Tab::Draws);
    case DrawAction::Kind::ShowAfter: viewport_.inspection = {.after = action.draw}; return;
    case DrawAction::Kind::Edit: return edit(action.location);
    case DrawAction::Kind::Debug: return debug(action);
    case DrawAction::Kind::Apply: break;
    }
    for (const std::string& text : action.settings) {
        const Setting setting = parseSetting(text);
        document_.tweak(setting.path, setting.value);
    }
}

void ScenePage::selectNextLight() {
    if (!document_.scene())
        return;
    const std::vector<Light>& lights = document_.scene()->loaded->scene.lights;
    auto next = lights.begin();
    if (selection_ && selection_->kind == Selection::Kind::Light) {
        next = std::ranges::find(lights, selection_->name, &Named::name);
        next += next != lights.end();
    }
    selection_.reset();
    if (next != lights.end())
        selection_ = {Selection::Kind::Light, next->name};
}

void ScenePage::save() {
    notice_.attempt([&] {
        const bool copies = document_.isInstalledExample();
        return (copies ? "Saved your own copy as " : "Saved ") + document_.save();
    });
}

void ScenePage::edit(const Location& at) {
    notice_.attempt([&] {
        Location place = at;
        const std::string path = document_.ownPathOf(at.source->name);
        place.source = wholeFile(path).source;
        openInEditor(place);
        return (path == at.source->name ? "Opened " : "Opened your own copy, ") + path;
    });
}

/// Waits for a frame of the full size.
void ScenePage::takeScreenshot() {
    const Frame* frame = viewport_.frame();
    if (!screenshotWanted_ || !frame || !viewport_.isFullSize())
        return;
    screenshotWanted_ = false;
    notice_.attempt([&] {
        const std::string path = unusedPath(stemOf(document_.name()), ".png");
        saveImage(path, frame->shown.image, frame->scene().scene.output.alpha);
        return "Saved " + path;
    });
}

} // namespace fxlab::viewer
