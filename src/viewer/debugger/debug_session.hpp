#pragma once

#include "viewer/debugger/debug_request.hpp"

#include <map>
#include <set>

namespace fxlab::viewer {

enum class StepCommand : uint8_t { Into, Over, Out, Back, Continue, ReverseContinue };

/// A place in a trace, with the breakpoints and the watches. It needs no device and no window.
/// The current step has just run, so its values are there to see.
class DebugSession {
public:
    /// Null while nothing is being debugged.
    const std::shared_ptr<const DebugRequest>& request() const { return request_; }
    /// Asks for another run. The old trace stays until the new one comes.
    void select(const TraceSelector& selector);
    /// The same, for a run of the stage before, from which `goBack` returns.
    void follow(const TraceSelector& origin);
    bool canGoBack() const { return !earlier_.empty(); }
    void goBack();

    /// Takes the answer to the request. If the source was edited meanwhile, the current step, the
    /// breakpoints and the watches move with their lines.
    void accept(const DebugResult& result);
    /// Null unless it has steps.
    const DebugTrace* trace() const { return trace_.get(); }
    const std::string& failure() const { return failure_; }

    /// Changes whenever the trace or the position does.
    uint64_t version() const { return version_; }

    // These need a trace.
    size_t position() const { return position_; }
    const TraceStep& step() const { return trace_->steps[position_]; }
    void seek(size_t position);
    void step(StepCommand command);
    /// Goes to the next run of a line, or else to its first. It stays if the line never ran.
    void goToLine(const std::string& file, uint32_t line);
    /// For each line of a file that ran: its last run up to the current step, or else its first.
    std::map<uint32_t, size_t> stepsOfLines(const std::string& file) const;
    const std::vector<NamedValue>& variables() const { return variables_; }
    /// The watch's value when its line last ran, up to the current step.
    std::optional<ShaderValue> valueOf(const LineExpression& watch) const;

    bool hasBreakpoint(const std::string& file, uint32_t line) const {
        return breakpoints_.contains({file, line});
    }
    void toggleBreakpoint(const std::string& file, uint32_t line);
    void addWatch(LineExpression watch);
    void removeWatch(size_t index);

    std::optional<LineExpression> painted; ///< To show over the whole picture.

private:
    void followEdits(const DebugTrace& next);
    size_t samePlaceIn(const DebugTrace& next) const;
    void setWatches(std::vector<LineExpression> watches);

    std::shared_ptr<const DebugRequest> request_;
    std::vector<TraceSelector> earlier_;
    std::shared_ptr<const DebugTrace> trace_;
    std::string failure_;
    size_t position_ = 0;
    uint64_t version_ = 0;
    std::vector<NamedValue> variables_;
    std::set<std::pair<std::string, uint32_t>> breakpoints_;
    std::map<std::string, std::shared_ptr<const Source>> sources_; ///< That those lines count in.
};

/// Where a line is after an edit. Lines before and after the changed part keep their text.
uint32_t lineAfterEdit(const std::string& before, const std::string& after, uint32_t line);

/// With four significant digits.
std::string briefText(ShaderValue value);

/// What to show beside a step's line: what it assigned, decided, returned, watched and printed.
std::string inlineText(const TraceStep& step);

} // namespace fxlab::viewer
