#include "hlsl/limits.hpp"
#include "hlsl/lower/evaluator.hpp"

/// A loop is lowered in one of three ways. It is unrolled fully where something in it must be a
/// constant. With [unroll], the iterations that are sure to run are peeled off its front. Whatever
/// remains becomes a Loop in the IR.
namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// The n of [unroll(n)], after which fxc ends the loop.
std::optional<uint32_t> iterationLimit(const Stmt& loop) {
    const Attribute* unroll = findAttribute(loop.attributes, "unroll");
    if (!unroll || unroll->numbers.empty() || !(unroll->numbers[0] >= 1))
        return {};
    return static_cast<uint32_t>(std::min<double>(unroll->numbers[0], INT32_MAX));
}

} // namespace

void Evaluator::loop(const Stmt& stmt) {
    if (stmt.start)
        execute(*stmt.start);
    const size_t depth = ssa_.depth();
    const bool outer = std::exchange(inSwitch_, false);
    PendingLoop pending{stmt, iterationLimit(stmt), stmt.testsFirst};
    if (!uniforms_ || retry_.unrolled.contains(&stmt))
        unrollFully(pending);
    else if (!findAttribute(stmt.attributes, "unroll") ||
             peelIterations(pending) == LoopEnd::NotReached)
        emitLoop(pending);
    ssa_.closeTo(depth);
    jumps_.endBreak();
    inSwitch_ = outer;
}

/// An iteration whose condition is not known goes in a branch, within that of the one before.
void Evaluator::unrollFully(PendingLoop& loop) {
    for (uint32_t done = 0; loop.remaining != 0U; ++done) {
        if (done > limits::unrolledIterations && !loop.remaining && uniforms_) {
            fail(loop.stmt.at,
                 "this loop must be unrolled to make an index or an offset constant, but it "
                 "does not end within {} iterations; give it [unroll(n)]",
                 limits::unrolledIterations);
        }
        const Id condition = testUnrolled(loop);
        if (builder_.isNumber(condition, 0))
            return;
        const bool isCertain = builder_.isNumber(condition, 1);
        if (!isCertain)
            ssa_.beginIf(condition);
        ranOutOfRange_ = false;
        executeBody(loop.stmt);
        // As in fxc, an array that the loop runs through bounds it where its condition does not.
        if (!jumps_.enterUnlessSkipping() || (ranOutOfRange_ && !isCertain))
            return;
        advanceUnrolled(loop);
    }
}

/// Writes out iterations for as long as each is sure to run.
Evaluator::LoopEnd Evaluator::peelIterations(PendingLoop& loop) {
    for (uint32_t done = 0; done < limits::unrolledIterations; ++done) {
        const Id condition = testUnrolled(loop);
        if (builder_.isNumber(condition, 0))
            return LoopEnd::Reached;
        if (!builder_.isNumber(condition, 1)) {
            ssa_.beginIf(condition);
            return LoopEnd::NotReached;
        }
        ranOutOfRange_ = false;
        executeBody(loop.stmt);
        const bool mayBreak = !builder_.numberOf(jumps_.skipping());
        if (!jumps_.enterUnlessSkipping())
            return LoopEnd::Reached;
        advanceUnrolled(loop);
        if (loop.remaining == 0U)
            return LoopEnd::Reached;
        if (mayBreak)
            break;
    }
    return LoopEnd::NotReached;
}

/// The condition under which the next iteration runs.
Id Evaluator::testUnrolled(PendingLoop& loop) {
    return std::exchange(loop.testsFirst, false) ? test(loop.stmt) : builder_.boolean(true);
}

void Evaluator::advanceUnrolled(PendingLoop& loop) {
    increment(loop.stmt);
    loop.testsFirst = true;
    if (loop.remaining)
        --*loop.remaining;
}

void Evaluator::emitLoop(const PendingLoop& loop) {
    const Stmt& stmt = loop.stmt;
    auto [carried, objects] = assignedSlots(stmt);
    const Slot counter = ssa_.allocate(1);
    ssa_.set(counter, builder_.unsignedInt(0));
    if (loop.remaining)
        carried.push_back(counter);

    const auto exitWhenDone = [&] {
        Id stays = test(stmt);
        if (loop.remaining)
            stays = builder_.apply(
                Op::And, stays,
                builder_.apply(Op::Less, ssa_.get(counter), builder_.unsignedInt(*loop.remaining)));
        if (!builder_.isNumber(stays, 1))
            ssa_.exitIf(builder_.apply(Op::Not, stays));
    };
    openLoops_.push_back(&stmt);
    ssa_.beginLoop(carried, hintOf(stmt, "unroll", "loop"));
    if (loop.testsFirst)
        exitWhenDone();
    executeBody(stmt);
    if (!builder_.isNumber(jumps_.breaking(), 0))
        ssa_.exitIf(jumps_.breaking());
    jumps_.clear();
    increment(stmt);
    if (loop.remaining)
        ssa_.set(counter, builder_.apply(Op::Add, ssa_.get(counter), builder_.unsignedInt(1)));
    if (!loop.testsFirst)
        exitWhenDone();
    for (const auto& [slot, before] : objects) {
        if (builder_.opOf(before) == Op::Resource && ssa_.get(slot) != before)
            throw NotConstant{stmt.at, "a loop cannot change which resource a variable stands for"};
    }
    ssa_.endLoop();
    openLoops_.pop_back();
}

/// Those of the variables that the loop's text sets, and of the statics, which any call may set.
Evaluator::AssignedSlots Evaluator::assignedSlots(const Stmt& loop) {
    std::vector<const VariableDecl*> variables;
    for (const VariableDecl* variable : loop.assigned) {
        if (variable->storage == Storage::Local || variable->storage == Storage::Parameter ||
            variable->storage == Storage::Field)
            variables.push_back(variable);
    }
    variables.insert(variables.end(), changingStatics_.begin(), changingStatics_.end());

    AssignedSlots slots;
    for (const VariableDecl* variable : variables) {
        const auto found = places_.find(variable);
        if (found == places_.end() || found->second.kind != Place::Kind::Slots)
            continue;
        Slot slot = found->second.offset;
        countSteps(variable->type->components(), loop.at);
        for (const Type* component : componentsOf(*variable->type)) {
            if (component->isObject()) {
                slots.objects.emplace_back(slot, ssa_.get(slot));
            } else {
                if (ssa_.get(slot) == ir::none)
                    ssa_.set(slot, unset(variable->at, variable->name, component->scalar()));
                slots.numbers.push_back(slot);
            }
            ++slot;
        }
    }
    return slots;
}

Id Evaluator::test(const Stmt& loop) {
    return loop.value ? evaluateAsStep(*loop.value)[0] : builder_.boolean(true);
}

void Evaluator::increment(const Stmt& loop) {
    if (!loop.step)
        return;
    evaluate(*loop.step);
    if (observer_)
        observer_->step(loop.step, {});
}

/// Runs one iteration. A `continue` ends here; a `break` goes on skipping.
void Evaluator::executeBody(const Stmt& loop) {
    const size_t depth = ssa_.depth();
    execute(*loop.body[0]);
    ssa_.closeTo(depth);
    jumps_.endSkip();
}

} // namespace fxlab::hlsl
