#pragma once

#include "app/player.hpp"
#include "app/workspace.hpp"
#include "guess/trials.hpp"

namespace fxlab {

/// Draws the trial frames of guesses, on a device that it opens when the first is wanted.
class TrialRenderer {
public:
    /// Nothing if there is no device, or if it lacks what the scene needs: drawing the real frame
    /// will say so. A frame that takes too long throws.
    std::optional<guess::TrialFrame> draw(const std::shared_ptr<const LoadedScene>& scene,
                                          double time, bool depth, const TrialOptions& options);

private:
    std::unique_ptr<Device> device_;
    std::unique_ptr<Player> player_;
};

} // namespace fxlab
