#include "hlsl/lower/jump_flags.hpp"

namespace fxlab::hlsl {

JumpFlags::JumpFlags(ir::Builder& builder, SsaBuilder& ssa)
    : builder_(&builder), ssa_(&ssa), first_(ssa.allocate(3)) {
    clear();
}

void JumpFlags::endBreak() {
    ssa_->set(first_, returning());
    ssa_->set(first_ + 1, returning());
}

bool JumpFlags::enterUnlessSkipping() {
    if (const auto known = builder_->numberOf(skipping()))
        return *known == 0;
    ssa_->beginIf(skipping());
    ssa_->set(first_, builder_->boolean(true));
    ssa_->beginElse();
    clear();
    return true;
}

void JumpFlags::set(bool skips, bool breaks, bool returns) {
    ssa_->set(first_, builder_->boolean(skips));
    ssa_->set(first_ + 1, builder_->boolean(breaks));
    ssa_->set(first_ + 2, builder_->boolean(returns));
}

} // namespace fxlab::hlsl
