#include "viewer/debugger/debug_session.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::viewer {
namespace {

bool isAt(const TraceStep& step, const std::string& file, uint32_t line) {
    return step.location.line == line && step.location.source->name == file;
}

} // namespace

void DebugSession::select(const TraceSelector& selector) {
    request_ = std::make_shared<const DebugRequest>(
        DebugRequest{selector, request_ ? request_->watches : std::vector<LineExpression>()});
    if (trace_ && trace_->stage != selector.stage)
        trace_.reset();
    failure_.clear();
    std::erase_if(earlier_, [&](const TraceSelector& one) { return one.stage <= selector.stage; });
}

void DebugSession::follow(const TraceSelector& origin) {
    earlier_.push_back(request_->selector);
    select(origin);
}

void DebugSession::goBack() {
    if (canGoBack())
        select(TraceSelector(earlier_.back()));
}

void DebugSession::accept(const DebugResult& result) {
    failure_ = result.failure;
    if (result.trace == trace_)
        return;
    if (!result.trace || result.trace->steps.empty()) {
        trace_.reset();
        return;
    }
    const DebugTrace& next = *result.trace;
    const bool newlyNotFinite = next.firstNotFinite && !(trace_ && trace_->firstNotFinite);
    const size_t position = newlyNotFinite ? next.firstNotFinite->step
                            : trace_       ? samePlaceIn(next)
                                           : 0;
    followEdits(next);
    trace_ = result.trace;
    seek(position);
}

/// The same run of the same line; or else the nearest line that ran.
size_t DebugSession::samePlaceIn(const DebugTrace& next) const {
    const Location& at = step().location;
    const std::string& file = at.source->name;
    const auto inFile = std::ranges::find_if(
        next.steps, [&](const TraceStep& one) { return one.location.source->name == file; });
    if (inFile == next.steps.end())
        return 0;
    const uint32_t line = lineAfterEdit(at.source->text, inFile->location.source->text, at.line);
    auto earlierRuns = std::count_if(trace_->steps.data(), &step(), [&](const TraceStep& one) {
        return isAt(one, file, at.line);
    });
    const auto distance = [&](size_t i) {
        return std::abs(int64_t{next.steps[i].location.line} - line);
    };
    auto best = static_cast<size_t>(inFile - next.steps.begin());
    for (size_t i = best; i < next.steps.size(); ++i) {
        if (next.steps[i].location.source->name == file &&
            (distance(i) < distance(best) || distance(i) == 0))
            best = i;
        if (isAt(next.steps[i], file, line) && earlierRuns-- == 0)
            break;
    }
    return best;
}

void DebugSession::followEdits(const DebugTrace& next) {
    std::map<std::string, std::shared_ptr<const Source>> now;
    for (const TraceStep& one : next.steps)
        now.try_emplace(one.location.source->name, one.location.source);
    const auto moved = [&](const std::string& file, uint32_t line) {
        return sources_.contains(file) && now.contains(file)
                   ? lineAfterEdit(sources_.at(file)->text, now.at(file)->text, line)
                   : line;
    };
    std::set<std::pair<std::string, uint32_t>> breakpoints;
    for (const auto& [file, line] : breakpoints_)
        breakpoints.emplace(file, moved(file, line));
    breakpoints_ = std::move(breakpoints);
    std::vector<LineExpression> watches = request_->watches;
    for (LineExpression& watch : watches)
        watch.line = moved(watch.file, watch.line);
    if (watches != request_->watches)
        setWatches(std::move(watches));
    if (painted)
        painted->line = moved(painted->file, painted->line);
    now.merge(sources_);
    sources_ = std::move(now);
}

void DebugSession::seek(size_t position) {
    position_ = std::min(position, trace_->steps.size() - 1);
    ++version_;
    TraceReplay replay(*trace_);
    replay.seek(position_);
    variables_ = replay.visible();
}

void DebugSession::step(StepCommand command) {
    const std::vector<TraceStep>& steps = trace_->steps;
    const auto depthOf = [&](const TraceStep& one) { return trace_->calls[one.call].depth; };
    const uint32_t depth = depthOf(step());
    const auto stops = [&](const TraceStep& one) {
        switch (command) {
        case StepCommand::Into: return true;
        case StepCommand::Over:
        case StepCommand::Back: return depthOf(one) <= depth;
        case StepCommand::Out: return depthOf(one) < depth;
        case StepCommand::Continue:
        case StepCommand::ReverseContinue: break;
        }
        return hasBreakpoint(one.location.source->name, one.location.line);
    };
    const bool backwards = command == StepCommand::Back || command == StepCommand::ReverseContinue;
    size_t next = position_;
    while (next != (backwards ? 0 : steps.size() - 1)) {
        next = backwards ? next - 1 : next + 1;
        if (stops(steps[next]))
            break;
    }
    seek(next);
}

void DebugSession::goToLine(const std::string& file, uint32_t line) {
    const size_t count = trace_->steps.size();
    for (size_t i = 1; i <= count; ++i)
        if (isAt(trace_->steps[(position_ + i) % count], file, line))
            return seek((position_ + i) % count);
}

std::map<uint32_t, size_t> DebugSession::stepsOfLines(const std::string& file) const {
    std::map<uint32_t, size_t> steps;
    for (size_t i = 0; i < trace_->steps.size(); ++i) {
        const Location& at = trace_->steps[i].location;
        if (at.source->name == file && (i <= position_ || !steps.contains(at.line)))
            steps[at.line] = i;
    }
    return steps;
}

std::optional<ShaderValue> DebugSession::valueOf(const LineExpression& watch) const {
    std::optional<ShaderValue> nearest;
    for (size_t i = position_ + 1; i-- > 0;) {
        const TraceStep& one = trace_->steps[i];
        const auto value = std::ranges::find(one.watches, watch.expression, &NamedValue::name);
        if (value != one.watches.end() && isAt(one, watch.file, watch.line))
            return value->value;
        // A statement of several lines has the watches of them all.
        if (value != one.watches.end() && !nearest)
            nearest = value->value;
    }
    return nearest;
}

void DebugSession::toggleBreakpoint(const std::string& file, uint32_t line) {
    if (breakpoints_.erase({file, line}) == 0)
        breakpoints_.emplace(file, line);
}

void DebugSession::addWatch(LineExpression watch) {
    std::vector<LineExpression> watches = request_->watches;
    std::erase(watches, watch);
    watches.push_back(std::move(watch));
    setWatches(std::move(watches));
}

void DebugSession::removeWatch(size_t index) {
    std::vector<LineExpression> watches = request_->watches;
    watches.erase(watches.begin() + static_cast<ptrdiff_t>(index));
    setWatches(std::move(watches));
}

void DebugSession::setWatches(std::vector<LineExpression> watches) {
    request_ =
        std::make_shared<const DebugRequest>(DebugRequest{request_->selector, std::move(watches)});
}

uint32_t lineAfterEdit(const std::string& before, const std::string& after, uint32_t line) {
    if (before == after)
        return line;
    const std::vector<std::string> old = split(before, '\n');
    const std::vector<std::string> now = split(after, '\n');
    const auto head = static_cast<size_t>(std::ranges::mismatch(old, now).in1 - old.begin());
    const auto tail = static_cast<size_t>(
        std::mismatch(old.rbegin(), old.rend(), now.rbegin(), now.rend()).first - old.rbegin());
    if (line <= head || line > old.size())
        return line;
    if (line + tail > old.size())
        return static_cast<uint32_t>(line + now.size() - old.size());
    // Between two changes, the line is looked for by its text.
    const auto found =
        std::find(now.begin() + static_cast<ptrdiff_t>(head), now.end(), old[line - 1]);
    return found == now.end() ? line : static_cast<uint32_t>(found - now.begin()) + 1;
}

std::string briefText(ShaderValue value) {
    for (std::optional<double>& number : value.numbers) {
        if (number && std::isfinite(*number) && *number != std::floor(*number)) {
            const double scale = std::pow(10.0, 3 - std::floor(std::log10(std::abs(*number))));
            number = std::round(*number * scale) / scale;
        }
    }
    return toText(value);
}

std::string inlineText(const TraceStep& step) {
    std::vector<std::string> parts;
    parts.reserve(step.changes.size() + step.watches.size() + step.printed.size() + 1);
    for (const TraceChange& change : step.changes)
        if (std::ranges::any_of(change.value.numbers,
                                [](const auto& number) { return number.has_value(); }))
            parts.push_back(change.name + " = " + briefText(change.value));
    if (step.result)
        parts.push_back((step.kind == TraceStep::Kind::Return ? "returns " : "") +
                        briefText(*step.result));
    if (step.kind == TraceStep::Kind::Discard)
        parts.emplace_back("discarded");
    for (const NamedValue& watch : step.watches)
        parts.push_back(watch.name + " = " + briefText(watch.value));
    for (const std::string& printed : step.printed)
        parts.push_back('"' + printed + '"');
    return join(parts, "   ");
}

} // namespace fxlab::viewer
