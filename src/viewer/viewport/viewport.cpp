#include "viewer/viewport/viewport.hpp"

#include <cmath>
#include <ctime>

namespace fxlab::viewer {

bool readsAny(const LoadedScene& scene, std::initializer_list<Quantity> quantities) {
    for (const ConstantLayout& layout : scene.layouts)
        for (const auto* uniforms : {&layout.passUniforms, &layout.objectUniforms})
            for (const AutomaticUniform& uniform : *uniforms)
                if (std::find(quantities.begin(), quantities.end(), uniform.quantity) !=
                    quantities.end())
                    return true;
    return false;
}

Vec4 Viewport::dateNow() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    localtime_r(&now, &local);
    return {local.tm_year + 1900, local.tm_mon, local.tm_mday,
            (local.tm_hour * 60 + local.tm_min) * 60 + local.tm_sec};
}

void Viewport::clear() {
    user = {};
    date_ = dateNow();
    playhead.restart();
    camera.reset();
    inspection = {};
    buffer.clear();
    wanted = {};
    analysis_.reset();
    analyzed_ = {};
    mouse = Vec4(0);
    requested_ = {};
    frame_.reset();
    picture_ = {};
    errors_.clear();
    fullSeconds_ = {};
}

bool Viewport::collect() {
    std::optional<Frame> frame = renderer_.take();
    if (!frame)
        return false;
    drawing_ = false;
    if (frame->request != requested_) // It is of the scene before.
        return true;
    errors_ = frame->errors;
    if (!errors_.empty())
        return true;
    if (frame->analysis) {
        constexpr double leastGap = 1;
        constexpr double gapForEachSecond = 8;
        // The counts in a warning change as a scene plays, which is no reason to say it again.
        const bool repeats = analysis_ && !playhead.paused && frame->scene().animated &&
                             analysis_->scene == frame->analysis->scene &&
                             analysis_->request == AnalysisRequest() &&
                             frame->analysis->request == AnalysisRequest() &&
                             analysis_->warnings.size() == frame->analysis->warnings.size();
        if (!repeats)
            analysis_ = frame->analysis;
        analyzed_ = frame->request.parameters;
        nextAnalysis_ =
            std::chrono::steady_clock::now() +
            std::chrono::milliseconds(std::lround(
                1000 * std::max(leastGap, gapForEachSecond * frame->analysis->seconds)));
    }
    if (!frame->analysis && frame->request.parameters.size == fullSize_)
        fullSeconds_ = {frame->seconds, fullSeconds_[0] > 0 ? fullSeconds_[0] : frame->seconds};
    picture_ = {.image = frame->shown.image,
                .smooth = frame->request.inspection.isOfFinishedPicture() &&
                          frame->request.parameters.size != fullSize_};
    frame_ = std::move(frame);
    return true;
}

Extent Viewport::sizeFor(const LoadedScene& scene, bool interactive) const {
    constexpr double quickFrame = 0.04;
    // The faster of two, since a frame with a new shader also pays for compiling it.
    const double seconds = std::min(fullSeconds_[0], fullSeconds_[1]);
    uint32_t by = std::max(divisor, 1U);
    // Another size would spoil what a scene keeps, and the place where the mouse was let go.
    const bool resizable = !scene.stateful && !readsAny(scene, {Quantity::ShadertoyMouse});
    if (divisor == 0 && interactive && resizable && seconds > 1.5 * quickFrame)
        by = static_cast<uint32_t>(std::min(std::ceil(std::sqrt(seconds / quickFrame)), 4.0));
    return {std::max(fullSize_.width / by, 1U), std::max(fullSize_.height / by, 1U)};
}

bool Viewport::update(const std::shared_ptr<const OpenScene>& open, Extent fullSize) {
    if (!open || drawing_)
        return false;
    const LoadedScene* scene = open->loaded.get();
    const bool sameRun = mode == requested_.parameters.mode &&
                         open == requested_.parameters.scene && fullSize == fullSize_ &&
                         playhead.restarts() == requested_.parameters.restarts;
    if (!errors_.empty() && sameRun) // It would only fail again.
        return false;
    const bool interactive = std::chrono::steady_clock::now() < interactiveUntil_;
    playhead.advance(scene->stateful);
    // A frame between two steps would run a simulation faster while the camera moves.
    if (scene->stateful && sameRun && !playhead.paused && playhead.speed >= 1 &&
        playhead.steps() == requested_.parameters.steps)
        return true;
    fullSize_ = fullSize;
    FrameParameters parameters{.scene = open,
                               .size = sizeFor(*scene, interactive),
                               .time = playhead.time,
                               .fps = playhead.fps,
                               .steps = playhead.steps(),
                               .restarts = playhead.restarts(),
                               .date = date_,
                               .camera = camera,
                               .measure = measure,
                               .mode = mode};
    if (readsAny(*scene, {Quantity::Mouse}))
        parameters.mouse =
            mouse * static_cast<float>(parameters.size.width) / static_cast<float>(fullSize_.width);
    if (readsAny(*scene, {Quantity::ShadertoyMouse, Quantity::KeyStates}))
        parameters.user = user;
    user.endFrame();
    FrameRequest request{std::move(parameters), inspection, buffer};
    const bool playing = scene->animated && !playhead.paused;
    // The picture comes first, so an analysis is a second request for the same frame.
    const bool shown = frame_ && frame_->request.parameters == request.parameters &&
                       frame_->request.inspection == inspection && frame_->request.buffer == buffer;
    const bool due = playing ? frame_ && frame_->request.parameters.scene == open &&
                                   std::chrono::steady_clock::now() > nextAnalysis_
                             : shown && !isAnalyzed();
    if (due && !interactive)
        request.analysis = wanted;
    else if (shown)
        return interactive || playing;
    requested_ = request;
    drawing_ = true;
    renderer_.draw(std::move(request));
    return false;
}

bool Viewport::isAnalyzed() const {
    return frame_ && analysis_ && analyzed_ == frame_->request.parameters &&
           analysis_->request == wanted;
}

Pose Viewport::pose(const LoadedScene& scene) const {
    return poseOf(scene, scene.scene.cameras.front(),
                  {.size = fullSize_, .time = playhead.time, .camera = camera});
}

} // namespace fxlab::viewer
