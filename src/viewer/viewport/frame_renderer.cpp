#include "viewer/viewport/frame_renderer.hpp"

#include "base/hash.hpp"
#include "frame/plan/plan_frame.hpp"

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
}

void FrameRenderer::fill(Frame& frame) {
    const FrameRequest& request = frame.request;
    if (request.parameters != last_)
        draw(request.parameters);
    frame.input = input_;
    frame.passes = passes_;
    frame.seconds = seconds_;
    const std::vector<BufferDesc>& buffers = frame.scene().resources.buffers;
    if (!request.buffer.empty() &&
        std::ranges::count(buffers, request.buffer, &BufferDesc::name) > 0)
        frame.buffer = player_.readBuffer(request.buffer, {});
    frame.values = read(request.inspection);
    Inspection inspection = request.inspection;
    if (inspection.after && infoOf(frame.values.format).kind == FormatClass::Depth)
        inspection.range.reset();
    frame.shown = falseColor(frame.values, inspection);
    if (needsOverlay(last_.mode) && inspection.isOfFinishedPicture())
        frame.shown.image = composeOverlay(frame.shown.image, overlay_, last_.mode);
}

void FrameRenderer::draw(const FrameParameters& parameters) {
    const FrameParameters before = std::exchange(last_, {});
    const LoadedScene& scene = *parameters.scene->loaded;
    if (before.scene != parameters.scene || before.mode != parameters.mode)
        drawn_ = needsOverlay(parameters.mode)
                     ? std::make_shared<const LoadedScene>(withOverlay(scene, parameters.mode))
                     : parameters.scene->loaded;
    player_.setScene(drawn_);
    player_.options.measure = parameters.measure;
    bool restart = player_.renderer().prepare({drawn_, &drawn_->resources}, parameters.size);
    restart |= !before.scene || before.restarts != parameters.restarts ||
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
              .constantAlignment = device_.constantAlignment(),
              .user = parameters.user,
              .date = parameters.date};
    const auto start = std::chrono::steady_clock::now();
    passes_ = player_.draw(input_);
    seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    passes_.resize(passes_.size() - (drawn_->passes.size() - scene.passes.size()));
    if (needsOverlay(parameters.mode))
        overlay_ =
            player_.renderer().readImage(static_cast<ImageId>(drawn_->resources.images.size() - 1));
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
    const LoadedScene& scene = player_.scene();
    const PartialFrame partial = frameUpTo(scene, planFrame(scene, input_), point);
    player_.renderer().run(partial.plan, player_.options);
    Image image = player_.renderer().readImage(partial.image, partial.layer);
    player_.draw(input_);
    return image;
}

} // namespace fxlab::viewer
