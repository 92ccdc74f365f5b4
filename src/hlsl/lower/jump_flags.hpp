#pragma once

#include "hlsl/lower/ssa_builder.hpp"

namespace fxlab::hlsl {

/// The IR has no jumps. A `break`, `continue` or `return` sets flags, and the code after it goes
/// in a branch that is taken only if they are clear. That branch stays open until the jump's target
/// is reached. Where a jump is certain the flags are constants, and cost nothing.
class JumpFlags {
public:
    /// Of a new call, in which nothing has jumped.
    JumpFlags(ir::Builder& builder, SsaBuilder& ssa);

    /// Control is on its way to the end of the iteration or the case, or further.
    ir::Id skipping() const { return ssa_->get(first_); }
    /// It goes on out of the loop, or further.
    ir::Id breaking() const { return ssa_->get(first_ + 1); }
    /// It goes on out of the function.
    ir::Id returning() const { return ssa_->get(first_ + 2); }

    /// A `continue`, or a `break` from a switch.
    void skip() { set(true, false, false); }
    void breakLoop() { set(true, true, false); }
    void leaveFunction() { set(true, true, true); }
    void clear() { set(false, false, false); }

    /// At the end of an iteration or a switch, where skip() leads.
    void endSkip() { ssa_->set(first_, breaking()); }
    /// After a loop, where breakLoop() leads.
    void endBreak();

    /// Whether what comes next can run at all. If it only might, opens the branch in which it does.
    bool enterUnlessSkipping();

private:
    void set(bool skips, bool breaks, bool returns);

    ir::Builder* builder_;
    SsaBuilder* ssa_;
    Slot first_;
};

} // namespace fxlab::hlsl
