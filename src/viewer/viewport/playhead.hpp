#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace fxlab::viewer {

/// The scene's time. It follows the wall clock, except that a scene which keeps state is never
/// allowed to skip a frame: it advances by 1 / fps at a time, as in `fxlab render`.
class Playhead {
public:
    double time = 0;
    double speed = 1;
    double fps = 30;
    bool paused = false;

    /// How often it has advanced, and how often it has started again.
    uint64_t steps() const { return steps_; }
    uint64_t restarts() const { return restarts_; }

    void elapse(double seconds) {
        pendingSeconds_ = paused ? 0 : pendingSeconds_ + seconds * speed;
    }

    void stepForward() {
        paused = true;
        ++requested_;
    }

    void stepBack() {
        paused = true;
        time = std::max(time - 1 / fps, 0.0);
    }

    void restart() {
        time = pendingSeconds_ = 0;
        ++restarts_;
        starting_ = true;
    }

    /// Moves on by what has elapsed. Call it when a frame can be drawn.
    void advance(bool stateful) {
        if (std::exchange(starting_, false)) {
            pendingSeconds_ = 0;
            return;
        }
        const double due = stateful || requested_ > 0 ? 1 / fps : pendingSeconds_;
        if (requested_ > 0)
            --requested_;
        else if (paused || pendingSeconds_ <= 0 || pendingSeconds_ < due)
            return;
        time += due;
        // Frames that were too slow to draw are not made up for.
        pendingSeconds_ = std::clamp(pendingSeconds_ - due, 0.0, due);
        ++steps_;
    }

private:
    double pendingSeconds_ = 0;
    uint32_t requested_ = 0; ///< Single steps still to take.
    uint64_t steps_ = 0;
    uint64_t restarts_ = 0;
    bool starting_ = true; ///< The first frame is yet to be drawn.
};

} // namespace fxlab::viewer
