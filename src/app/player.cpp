#include "app/player.hpp"

#include "base/parallel.hpp"
#include "frame/plan/plan_frame.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

namespace fxlab {

void Player::setScene(std::shared_ptr<const LoadedScene> scene) {
    scene_ = std::move(scene);
    newScene_ = true;
    framesInStep_ = 0;
}

std::vector<PassStats> Player::draw(FrameInput input) {
    framesInStep_ = 0;
    input.constantAlignment = device_.constantAlignment();
    input.cullingThreads = device_.info().kind == "software" ? coreCount() : 0;
    // A scene's first frame is planned while the device takes its textures.
    auto plan =
        std::async(std::exchange(newScene_, false) ? std::launch::async : std::launch::deferred,
                   [this, input] { return planFrame(*scene_, input); });
    const bool lostState = renderer_.prepare({scene_, &scene_->resources}, input.size);
    if (!lostState || input.restart)
        return renderer_.run(plan.get(), options);
    input.restart = true;
    return renderer_.run(planFrame(*scene_, input), options);
}

std::vector<PassStats> Player::drawAt(double time, double fps) {
    const auto frame =
        static_cast<uint32_t>(std::clamp<double>(std::round(time * fps), 0, INT32_MAX));
    const auto drawFrame = [&](uint32_t number, double at) {
        return draw({.size = scene_->scene.output.size,
                     .time = at,
                     .deltaTime = 1 / fps,
                     .frame = number,
                     .restart = number == 0});
    };
    if (scene_->stateful)
        for (uint32_t next = fps == stepFps_ && framesInStep_ <= frame ? framesInStep_ : 0;
             next < frame; ++next)
            drawFrame(next, next / fps);
    std::vector<PassStats> stats = drawFrame(frame, time);
    // A time between two frames is no step that a later frame could build on.
    framesInStep_ = time == frame / fps ? frame + 1 : 0;
    stepFps_ = fps;
    return stats;
}

Image Player::output() {
    return renderer_.readImage(scene_->output);
}

Image Player::readTarget(const std::string& name, uint32_t layer, const Location& wantedAt) {
    const std::vector<ImageDesc>& images = scene_->resources.images;
    const ImageId id = name == "screen"
                           ? scene_->output
                           : indexOfNamed(images, name, "picture in use called", wantedAt);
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
