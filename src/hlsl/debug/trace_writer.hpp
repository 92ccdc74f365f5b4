#pragma once

#include "hlsl/debug/trace_layout.hpp"
#include "hlsl/lower/observer.hpp"

#include <functional>
#include <unordered_map>

namespace fxlab::hlsl {

/// Appends a branch out of which no value comes.
void appendIf(ir::Builder& builder, ir::Id condition, const std::function<void()>& body);

/// A probe revives dead code, which need not be able to run: it may sample in a vertex shader, or
/// read an input that nothing writes. Such instructions become Unset. For each instruction, this
/// returns whether it depends on one of them.
std::vector<bool> removeWhatCannotRun(const LoweringObserver::Attempt& attempt,
                                      const std::vector<bool>& shaderLive);

/// Appends the instructions that write events to a trace buffer, and builds the layout for it.
class TraceWriter {
public:
    using Event = TraceLayout::Event;

    /// `key` is the running invocation's.
    TraceWriter(ir::Builder& builder, Value key);

    TraceLayout& layout() { return layout_; }
    ir::Id buffer() const { return buffer_; }
    /// From 1 if the invocation records, otherwise 0.
    ir::Id invocation() const { return invocation_; }

    /// False where only a list of the invocations is wanted.
    ir::Id wantsSteps() { return builder_.convert(stepCapacity_, Scalar::Bool); }

    TraceLayout::Operand operandOf(ir::Id id) const;

    /// For the step log. It is written with the rest of its basic block, by endBlock().
    void addToBlock(Event event) { block_.push_back(std::move(event)); }
    void endBlock();
    /// For the result log, at once, where `condition` holds.
    void addResult(Event event, ir::Id condition);

    /// The layout, in which the values that are `unknown` have no number.
    std::shared_ptr<TraceLayout> finish(const std::vector<bool>& unknown);

private:
    ir::Id headerWord(size_t byteOffset);
    ir::Id isAtMost(const Value& a, const Value& b);
    ir::Id addToHeader(size_t byteOffset, uint32_t amount);
    ir::Id addRecord(std::vector<Event> events, const std::function<bool(ir::Id)>& isNew);
    void storeRecord(ir::Id fits, ir::Id at, uint32_t logStart, Value words);

    ir::Builder& builder_;
    Value key_;
    TraceLayout layout_;
    ir::Id buffer_ = ir::none;
    ir::Id records_ = ir::none; ///< Whether this invocation does.
    ir::Id invocation_ = ir::none;
    ir::Id stepCapacity_ = ir::none;
    std::vector<Event> block_;
    std::unordered_map<ir::Id, ir::Id> recordedIn_; ///< The region in which each value last was.
};

} // namespace fxlab::hlsl
