#include "app/trial_renderer.hpp"

namespace fxlab {

std::optional<guess::TrialFrame>
TrialRenderer::draw(const std::shared_ptr<const LoadedScene>& scene, double time, bool depth,
                    const TrialOptions& options) {
    try {
        if (!player_ || device_->isAbandoned()) {
            player_.reset();
            device_ = std::make_unique<Device>(DeviceOptions{options.device});
            player_ = std::make_unique<Player>(*device_);
        }
        player_->options.timeout = options.timeout;
        player_->setScene(scene);
        player_->draw({.size = guess::trialSize, .time = time, .deltaTime = 1 / defaultFps});
        guess::TrialFrame frame{player_->output()};
        if (depth)
            frame.depth = player_->readTarget("screen.depth", 0, {});
        return frame;
    } catch (const Error&) {
        if (device_ && device_->isAbandoned())
            throw;
        return std::nullopt;
    }
}

} // namespace fxlab
