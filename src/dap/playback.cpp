#include "dap/playback.hpp"

#include <map>

namespace fxlab::dap {

Playback::Playback(const ShaderTrace& trace)
    : replayed_{trace.stage, trace.variables, trace.calls}, replay_(replayed_) {
    std::map<uint32_t, size_t> begun; // For each call, the stop of the statement that it is in.
    const auto begin = [&](const Location& location, uint32_t call) {
        if (!begun.contains(call))
            begun[call] = addStop(location, call);
    };
    bool followsCondition = false;
    for (size_t i = 0; i < trace.steps.size(); ++i) {
        const TraceStep& step = trace.steps[i];
        const TraceCall& call = trace.calls[step.call];
        const size_t known = stops_.size();
        if (step.kind != TraceStep::Kind::Call) {
            begin(step.location, step.call);
            Stop& stop = stops_[begun.extract(step.call).mapped()];
            stop.step = i;
            stop.location = step.location;
        } else if (call.caller) {
            begin(call.calledAt, *call.caller);
        }
        // Each turn of a loop that is written on one line begins that line again.
        if (stops_.size() > known && followsCondition)
            stops_.back().beginsLine = true;
        followsCondition = step.kind == TraceStep::Kind::Condition;
        replayed_.steps.push_back({step.kind, step.location, step.call, step.changes});
    }
    if (!trace.steps.empty())
        addStop(trace.steps.back().location, trace.steps.back().call);
    // These never finished, as the pixel was discarded or the trace was cut.
    for (const auto& entry : begun)
        stops_[entry.second].step = trace.steps.size();
    if (!stops_.empty())
        stops_.back().step = trace.steps.size();
}

size_t Playback::addStop(const Location& location, uint32_t call) {
    const bool beginsLine = stops_.empty() || stops_.back().call != call ||
                            stops_.back().location.line != location.line;
    stops_.push_back({location, call, 0, beginsLine, replayed_.steps.size()});
    replayed_.steps.push_back({TraceStep::Kind::Statement, location, call});
    return stops_.size() - 1;
}

bool Playback::move(Motion motion, const std::function<bool(const Stop&)>& breaks) {
    const auto depth = [&] { return replayed_.calls[stops_[position_].call].depth; };
    const bool goesBack = motion == Motion::StepBack || motion == Motion::Reverse;
    const uint32_t startDepth = depth();
    while (goesBack ? position_ > 0 : !atEnd()) {
        position_ = goesBack ? position_ - 1 : position_ + 1;
        if (!atEnd() && breaks(stops_[position_]))
            return true;
        const bool staysOutside = motion == Motion::StepOver || motion == Motion::StepBack;
        if (motion == Motion::StepIn || (staysOutside && depth() <= startDepth) ||
            (motion == Motion::StepOut && depth() < startDepth))
            break;
    }
    return false;
}

std::vector<Playback::Stop> Playback::stack() const {
    std::vector<Stop> frames = {stops_[position_]};
    for (size_t i = position_; i-- > 0;) {
        if (stops_[i].call == replayed_.calls[frames.back().call].caller)
            frames.push_back(stops_[i]);
    }
    return frames;
}

std::vector<NamedValue> Playback::variables(uint32_t frame) {
    replay_.seek(stops_[position_].replayed);
    return replay_.visible(frame);
}

} // namespace fxlab::dap
