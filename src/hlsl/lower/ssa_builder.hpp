#pragma once

#include "hlsl/ir/builder.hpp"

namespace fxlab::hlsl {

class LoweringObserver;

/// One scalar or object of a variable.
using Slot = uint32_t;

/// What every slot holds at this point of the program. Branches and loops are opened and closed
/// through it, and it joins the values that come out of them, which yields single assignment form.
class SsaBuilder {
public:
    explicit SsaBuilder(ir::Builder& builder, LoweringObserver* observer = nullptr)
        : builder_(builder), observer_(observer) {}

    /// New slots, which hold ir::none.
    Slot allocate(size_t count);
    ir::Id get(Slot slot) const { return values_[slot]; }
    void set(Slot slot, ir::Id value);
    /// How many values were set or joined so far: a measure of work.
    size_t work() const { return work_; }

    void beginIf(ir::Id condition, ir::Hint hint = ir::Hint::None);
    void beginElse();
    /// The number of open constructs.
    size_t depth() const { return open_.size(); }
    /// Ends branches until only `depth` constructs are open.
    void closeTo(size_t depth);

    /// `carried` are the numbers that one iteration may hand to the next. Each must have a value.
    void beginLoop(std::span<const Slot> carried, ir::Hint hint);
    /// Only directly within a loop.
    void exitIf(ir::Id condition);
    void endLoop();

private:
    /// The slots that one path has changed, in order, with their values at its end.
    using Changes = std::vector<std::pair<Slot, ir::Id>>;

    struct Construct {
        ir::Id head = ir::none; ///< Its If or Loop.
        size_t undoLogSize = 0;
        Slot firstInnerSlot = 0;    ///< Slots from here on do not outlive it.
        std::vector<Changes> paths; ///< The arms or exits so far.
        Changes phis;               ///< Of a loop.
    };

    void endBlock();
    Changes changesWithin(const Construct& construct);
    void rollBack(const Construct& construct);
    void join(const Construct& construct);
    ir::Id joinValues(ir::Id head, std::span<ir::Id> values);

    ir::Builder& builder_;
    LoweringObserver* observer_;
    std::vector<ir::Id> values_;
    Changes undoLog_; ///< What each assignment within the open constructs replaced.
    std::vector<Construct> open_;
    size_t work_ = 0;
};

} // namespace fxlab::hlsl
