#include "viewer/explain/analysis.hpp"

#include "viewer/inspector/view_mode.hpp"

#include <algorithm>
#include <chrono>
#include <set>

namespace fxlab::viewer {
namespace {

/// A scene may draw its objects to a target of its own, which a later pass copies to the screen.
/// Then that target's history is part of what the user wants to know.
std::vector<PixelEvent> wholeHistory(Player& player, const LoadedScene& scene,
                                     const FrameInput& input, const PickedPixel& pixel) {
    std::vector<PixelEvent> history =
        historyOfPixel(player, input, {pixel.x, pixel.y, pixel.target});
    const auto byObject = [&](const PixelEvent& event) {
        return objectOf(scene, event).has_value();
    };
    if (pixel.target != "screen" || std::ranges::any_of(history, byObject))
        return history;
    std::set<uint32_t> targets;
    for (const LoadedPass& pass : scene.passes)
        if (showsMainView(scene, pass) && pass.scenePass)
            if (const Pass& written = scene.scene.passes[*pass.scenePass];
                written.kind == Pass::Kind::Draw && written.targets.front() != 0)
                targets.insert(written.targets.front());
    for (const uint32_t target : targets) {
        const std::vector<PixelEvent> more =
            historyOfPixel(player, input, {pixel.x, pixel.y, scene.scene.targets[target].name});
        if (std::ranges::any_of(more, byObject))
            history.insert(history.end(), more.begin(), more.end());
    }
    std::ranges::stable_sort(history, {}, &PixelEvent::pass);
    return history;
}

} // namespace

FrameAnalysis analyze(Player& player, const std::shared_ptr<const OpenScene>& scene,
                      const FrameInput& input, const Image& picture, const AnalysisRequest& request,
                      const FrameAnalysis* earlier) {
    const auto start = std::chrono::steady_clock::now();
    const LoadedScene& loaded = *scene->loaded;
    FrameAnalysis analysis{request, scene};
    try {
        analysis.warnings = earlier ? earlier->warnings : warningsOfFrame(player, input, picture);
        if (earlier && earlier->report) {
            analysis.report = earlier->report;
        } else if (request.draws) {
            analysis.report = std::make_shared<const FrameReport>(explainFrame(player, input));
        }
        if (earlier && earlier->failure.empty() && earlier->request.pixel == request.pixel)
            analysis.history = earlier->history;
        else if (request.pixel)
            analysis.history = wholeHistory(player, loaded, input, *request.pixel);
    } catch (const Error& error) {
        analysis.failure = error.diagnostics().front().message;
    }
    if (earlier && earlier->request.debug == request.debug)
        analysis.debug = earlier->debug;
    else if (request.debug)
        analysis.debug = runDebugRequest(player, input, *request.debug);
    analysis.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return analysis;
}

std::optional<uint32_t> objectOf(const LoadedScene& scene, const PixelEvent& event) {
    if (event.kind == PixelEvent::Kind::Clear)
        return std::nullopt;
    return (*scene.passes[event.pass].drawables)[event.drawable].object;
}

const PixelEvent* mainEventOf(const LoadedScene& scene, const std::vector<PixelEvent>& history) {
    const PixelEvent* found = nullptr;
    for (const PixelEvent& event : history)
        if (event.kind != PixelEvent::Kind::Clear && !event.cause &&
            scene.passes[event.pass].role == PassRole::Scene &&
            (objectOf(scene, event) || !found || !objectOf(scene, *found)))
            found = &event;
    return found;
}

} // namespace fxlab::viewer
