#pragma once

#include "hlsl/debug/trace.hpp"

#include <functional>

namespace fxlab::dap {

/// Moves through a recorded run as a debugger does through a live one. A trace lists a statement
/// after it has run; here the run stops before each statement, and once more at its end.
class Playback {
public:
    explicit Playback(const ShaderTrace& trace);
    Playback(const Playback&) = delete;
    Playback& operator=(const Playback&) = delete;

    struct Stop {
        Location location;
        uint32_t call = 0;
        /// The statement's step in the trace. At the end of the run, the number of steps.
        size_t step = 0;
        bool beginsLine = true; ///< False after another statement of the same line.
        size_t replayed = 0;    ///< Into the steps that are replayed for the variables.
    };

    enum class Motion : uint8_t { StepIn, StepOver, StepOut, StepBack, Continue, Reverse };

    const std::vector<Stop>& stops() const { return stops_; }
    size_t position() const { return position_; }
    bool atEnd() const { return position_ + 1 >= stops_.size(); }
    /// How many of the trace's steps come before this stop.
    size_t stepsRun() const { return stops_[position_].replayed - position_; }

    /// Goes as far as the motion says, or to the first stop at which `breaks` holds; then true.
    bool move(Motion motion, const std::function<bool(const Stop&)>& breaks);

    /// Where each call that is running has stopped, the innermost first.
    std::vector<Stop> stack() const;
    /// The variables of a frame of that stack, as they are now.
    std::vector<NamedValue> variables(uint32_t frame);

private:
    size_t addStop(const Location& location, uint32_t call);

    ShaderTrace replayed_; ///< With an empty step at each stop.
    TraceReplay replay_;
    std::vector<Stop> stops_;
    size_t position_ = 0;
};

} // namespace fxlab::dap
