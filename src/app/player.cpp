#include "app/player.hpp"

#include "app/nan_watch.hpp"
#include "base/parallel.hpp"
#include "frame/plan/plan_frame.hpp"
#include "gpu/probe_support.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

namespace fxlab {
namespace {

uint32_t frameAt(double time, double fps) {
    return static_cast<uint32_t>(std::clamp<double>(std::round(time * fps), 0, INT32_MAX));
}

} // namespace

void Player::setScene(std::shared_ptr<const LoadedScene> scene) {
    scene_ = std::move(scene);
    watch_ = watchesForNan && probeSupportOf(device_).pixelStores
                 ? std::make_shared<NanWatch>(*scene_)
                 : nullptr;
    newScene_ = true;
    framesInStep_ = 0;
}

PreparedFrame Player::prepare(FrameInput input) {
    input.constantAlignment = device_.constantAlignment();
    input.cullingThreads = device_.info().kind == "software" ? coreCount() : 0;
    // A scene's first frame is planned while the device takes its textures.
    auto plan =
        std::async(std::exchange(newScene_, false) ? std::launch::async : std::launch::deferred,
                   [this, input] { return planFrame(*scene_, input); });
    PreparedFrame frame{watch_ ? watch_->resources()
                               : std::shared_ptr<const Resources>(scene_, &scene_->resources)};
    const bool mustRestart = renderer_.prepare(frame.resources, input.size) && !input.restart;
    input.restart |= mustRestart;
    frame.plan = mustRestart ? planFrame(*scene_, input) : plan.get();
    frame.input = input;
    if (watch_)
        watch_->adapt(frame.plan);
    return frame;
}

std::vector<PassStats> Player::draw(FrameInput input) {
    framesInStep_ = 0;
    const PreparedFrame frame = prepare(input);
    lastInput_ = frame.input;
    return renderer_.run(frame.plan, options);
}

FrameInput Player::advanceTo(double time, double fps) {
    const uint32_t frame = frameAt(time, fps);
    const auto inputOf = [&](uint32_t number, double at) {
        return FrameInput{.size = scene_->scene.output.size,
                          .time = at,
                          .deltaTime = 1 / fps,
                          .frame = number,
                          .restart = number == 0};
    };
    if (scene_->stateful)
        for (uint32_t next = fps == stepFps_ && framesInStep_ <= frame ? framesInStep_ : 0;
             next < frame; ++next)
            draw(inputOf(next, next / fps));
    framesInStep_ = frame;
    stepFps_ = fps;
    return inputOf(frame, time);
}

std::vector<PassStats> Player::drawAt(double time, double fps) {
    const FrameInput input = advanceTo(time, fps);
    std::vector<PassStats> stats = draw(input);
    // A time between two frames is no step that a later frame could build on.
    framesInStep_ = time == input.frame / fps ? input.frame + 1 : 0;
    return stats;
}

std::vector<SetupId> Player::setupsWithNan() {
    if (!watch_)
        return {};
    return watch_->setupsWithNan(renderer_.readBuffer(watch_->flags()).bytes());
}

bool Player::watches(SetupId setup) const {
    return watch_ && watch_->watches(setup);
}

Image Player::output() {
    return renderer_.readImage(scene_->output);
}

Image Player::readTarget(const std::string& name, uint32_t layer, const Location& wantedAt) {
    const std::vector<ImageDesc>& images = scene_->resources.images;
    const ImageId id = name == "screen"
                           ? scene_->output
                           : indexOfNamed(images, name, "target in use called", wantedAt);
    if (layer >= images[id].image.layers)
        fail(wantedAt, "'{}' has no layer {}", name, layer);
    if (images[id].samples > 1 || infoOf(images[id].image.format).kind == FormatClass::Compressed)
        fail(wantedAt, "'{}' is multisampled or compressed, so it cannot be read back", name);
    return renderer_.readImage(id, layer);
}

Blob Player::readBuffer(const std::string& name, const Location& wantedAt) {
    return renderer_.readBuffer(
        indexOfNamed(scene_->resources.buffers, name, "buffer in use called", wantedAt));
}

} // namespace fxlab
