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

    void elapse(double seconds) { owed_ = paused ? 0 : owed_ + seconds * speed; }

    void stepForward() {
        paused = true;
        ++asked_;
    }

    void stepBack() {
        paused = true;
        time = std::max(time - 1 / fps, 0.0);
    }

    void restart() {
        time = owed_ = 0;
        ++restarts_;
        starting_ = true;
    }

    /// Moves on by what has elapsed. Call it when a frame can be drawn.
    void advance(bool stateful) {
        if (std::exchange(starting_, false)) {
            owed_ = 0;
            return;
        }
        const double due = stateful || asked_ > 0 ? 1 / fps : owed_;
        if (asked_ > 0)
            --asked_;
        else if (paused || owed_ <= 0 || owed_ < due)
            return;
        time += due;
        // Frames that were too slow to draw are not made up for.
        owed_ = std::clamp(owed_ - due, 0.0, due);
        ++steps_;
    }

private:
    double owed_ = 0;
    uint32_t asked_ = 0; ///< Single steps still to take.
    uint64_t steps_ = 0;
    uint64_t restarts_ = 0;
    bool starting_ = true; ///< The first frame is yet to be drawn.
};

} // namespace fxlab::viewer
