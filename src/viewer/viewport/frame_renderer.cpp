#include "viewer/viewport/frame_renderer.hpp"

#include "base/hash.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

/// Of what runs at the start only. An edit to that would not show without a restart.
uint64_t signatureOfOncePasses(const LoadedScene& scene) {
    uint64_t sum = 0;
    for (const LoadedPass& pass : scene.passes) {
        if (!pass.once || !pass.drawables)
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            sum = hashValues(sum, scene.signatureOfSetup[drawable.setup]);
            for (const uint32_t layout : scene.layoutsOfSetup[drawable.setup])
                sum = hashBytes(scene.layouts[layout].fixed, sum);
        }
    }
    return sum;
}

} // namespace

FrameRenderer::FrameRenderer(const DeviceOptions& device, const RunOptions& options)
    : device_(device), player_(device_) {
    player_.options = options;
    player_.watchesForNan = true;
}

void FrameRenderer::fill(Frame& frame) {
    const FrameRequest& request = frame.request;
    if (request.parameters != last_)
        draw(request.parameters);
    frame.input = input_;
    frame.passes = passes_;
    frame.seconds = seconds_;
    if (!read_ || read_->request.inspection != request.inspection ||
        read_->request.buffer != request.buffer) {
        readImages(frame);
        read_ = frame;
    }
    frame.values = read_->values;
    frame.shown = read_->shown;
    frame.buffer = read_->buffer;
    frame.paintFailure = read_->paintFailure;
    if (!request.analysis)
        return;
    if (!analysis_ && !request.inspection.isOfFinishedPicture())
        restoreTargets();
    const Image picture =
        analysis_ || request.inspection.isOfFinishedPicture() ? frame.values : player_.output();
    if (*request.analysis != AnalysisRequest())
        dropOverlay();
    disturbed_ = true;
    frame.analysis = analysis_ = std::make_shared<const FrameAnalysis>(analyze(
        player_, last_.scene, inputToRepeat(), picture, *request.analysis, analysis_.get()));
}

void FrameRenderer::readImages(Frame& frame) {
    const FrameRequest& request = frame.request;
    restoreTargets();
    const std::vector<BufferDesc>& buffers = frame.scene().resources.buffers;
    if (!request.buffer.empty() &&
        std::ranges::count(buffers, request.buffer, &BufferDesc::name) > 0)
        frame.buffer = player_.readBuffer(request.buffer, {});
    Inspection inspection = request.inspection;
    frame.values = read(inspection);
    if (inspection.painted) {
        const auto& [file, line, expression] = *inspection.painted;
        dropOverlay();
        disturbed_ = true;
        try {
            frame.values = paintWatch(player_, inputToRepeat(), {file, line, expression},
                                      WatchPrecision::Float);
            inspection.markNonFinite = true;
        } catch (const Error& error) {
            frame.paintFailure = error.diagnostics().front().message;
        }
    }
    if (inspection.after && infoOf(frame.values.format).kind == FormatClass::Depth)
        inspection.range.reset();
    frame.shown = falseColor(frame.values, inspection);
    if (needsOverlay(last_.mode) && inspection.isOfFinishedPicture())
        frame.shown.image = composeOverlay(frame.shown.image, overlay_, last_.mode);
}

void FrameRenderer::draw(const FrameParameters& parameters) {
    const FrameParameters before = std::exchange(last_, {});
    const LoadedScene& scene = *parameters.scene->loaded;
    read_.reset();
    analysis_.reset();
    disturbed_ = false;
    if (std::exchange(overlayDropped_, false) || before.scene != parameters.scene ||
        before.mode != parameters.mode)
        player_.setScene(needsOverlay(parameters.mode) ? std::make_shared<const LoadedScene>(
                                                             withOverlay(scene, parameters.mode))
                                                       : parameters.scene->loaded);
    player_.options.measure = parameters.measure;
    const bool restart =
        !before.scene || before.restarts != parameters.restarts ||
        signatureOfOncePasses(*before.scene->loaded) != signatureOfOncePasses(scene);
    uint32_t number = restart ? 0 : input_.frame + (parameters.steps != before.steps);
    if (!scene.stateful)
        number = static_cast<uint32_t>(
            std::clamp<double>(std::round(parameters.time * parameters.fps), 0, INT32_MAX));

    const bool standsStill = scene.stateful && number > 0 && parameters.steps == before.steps;
    input_ = {.size = parameters.size,
              .time = parameters.time,
              .deltaTime = standsStill ? 0 : 1 / parameters.fps,
              .frame = number,
              .restart = restart || number == 0,
              .mouse = parameters.mouse,
              .camera = parameters.camera,
              .user = parameters.user,
              .date = parameters.date};
    const auto start = std::chrono::steady_clock::now();
    passes_ = player_.draw(input_);
    // The player restarts by itself if a reload or a new size lost the state. That is frame 0.
    if (!std::exchange(input_.restart, player_.lastInput().restart) && input_.restart &&
        scene.stateful) {
        input_.frame = 0;
        input_.deltaTime = 1 / parameters.fps;
        passes_ = player_.draw(input_);
    }
    seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    passes_.resize(passes_.size() - (player_.scene().passes.size() - scene.passes.size()));
    if (needsOverlay(parameters.mode))
        overlay_ = player_.renderer().readImage(
            static_cast<ImageId>(player_.scene().resources.images.size() - 1));
    last_ = parameters;
}

/// An image that the scene no longer has gives way to the finished picture.
Image FrameRenderer::read(const Inspection& inspection) {
    if (inspection.after)
        return readAfter(*inspection.after);
    const std::vector<ImageDesc>& images = player_.scene().resources.images;
    for (ImageId id = 0; id < images.size() && !inspection.name.empty(); ++id)
        if (images[id].name == inspection.name)
            return player_.renderer().readImage(
                id, std::min(inspection.layer, images[id].image.layers - 1));
    return player_.output();
}

Image FrameRenderer::readAfter(const FramePoint& point) {
    const PartialFrame partial =
        frameUpTo(player_.scene(), player_.prepare(inputToRepeat()).plan, point);
    rehearse(partial.plan);
    disturbed_ = true;
    return player_.renderer().readImage(partial.image, partial.layer);
}

/// Buffers already hold this frame's result, so no time may pass for them when it is drawn again.
FrameInput FrameRenderer::inputToRepeat() const {
    FrameInput input = input_;
    const auto carriesOver = [](const BufferDesc& buffer) { return buffer.written && buffer.keep; };
    if (!input.restart && std::ranges::any_of(player_.scene().resources.buffers, carriesOver))
        input.deltaTime = 0;
    return input;
}

void FrameRenderer::rehearse(const FramePlan& plan) {
    player_.renderer().run(plan, {.timeout = player_.options.timeout, .rehearsal = true});
}

/// A view mode's passes are no part of what the user wants explained or traced.
void FrameRenderer::dropOverlay() {
    if (!needsOverlay(last_.mode) || std::exchange(overlayDropped_, true))
        return;
    player_.setScene(last_.scene->loaded);
    disturbed_ = true;
    restoreTargets(); // The new scene's watch for NaN has seen no frame yet.
}

void FrameRenderer::restoreTargets() {
    if (std::exchange(disturbed_, false))
        rehearse(player_.prepare(inputToRepeat()).plan);
}

} // namespace fxlab::viewer
