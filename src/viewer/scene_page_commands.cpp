// What the scene page does on a key or a click.
#include "base/file.hpp"
#include "viewer/files/editor.hpp"
#include "viewer/files/example_copy.hpp"
#include "viewer/scene_page.hpp"
#include "viewer/status/messages.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"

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
    for (const auto& [key, tab] :
         {std::pair(GLFW_KEY_P, Tab::Scene), {GLFW_KEY_I, Tab::Frame}, {GLFW_KEY_O, Tab::Files}}) {
        if (pressed(key)) {
            sidebar_ = hidden_ || !sidebar_ || tab_ != tab;
            hidden_ = false;
            tab_ = tab;
        }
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
    handleTimeKeys(viewport_.playhead);
}

void ScenePage::escape() {
    if (hidden_)
        hidden_ = false;
    else if (selection_)
        selection_.reset();
    else
        viewport_.inspection = {};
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
