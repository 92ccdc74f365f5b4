#include "hlsl/lower/evaluator.hpp"
#include "hlsl/nesting.hpp"

/// A jump emits no instruction. It sets flags, and the code after it is put in a branch that is
/// taken only if they are clear. That branch stays open until the jump's target is reached.
namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

ir::Hint hintOf(const Stmt& stmt, std::string_view remove, std::string_view keep) {
    if (findAttribute(stmt.attributes, remove))
        return ir::Hint::Remove;
    return findAttribute(stmt.attributes, keep) ? ir::Hint::Keep : ir::Hint::None;
}

/// The n of [unroll(n)], after which fxc ends the loop.
std::optional<uint32_t> iterationLimit(const Stmt& loop) {
    const Attribute* unroll = findAttribute(loop.attributes, "unroll");
    if (!unroll || unroll->numbers.empty() || !(unroll->numbers[0] >= 1))
        return {};
    return static_cast<uint32_t>(std::min<double>(unroll->numbers[0], INT32_MAX));
}

} // namespace

Value Evaluator::call(const FunctionDecl& declared, std::vector<Value>& arguments,
                      const Position& at) {
    const FunctionDecl* function = declared.definition;
    if (!uniforms_ && !(function && function->sound))
        throw NotConstant{at};
    if (!function)
        fail(at, "'{}' is declared, but never defined", declared.name);
    if (std::ranges::find(callers_, function) != callers_.end())
        fail(at, "'{}' calls itself, and HLSL has no recursion", function->name);
    std::vector<const VariableDecl*> parameters(function->parameters.begin(),
                                                function->parameters.end());
    if (function->self)
        parameters.insert(parameters.begin(), function->self);
    for (size_t i = 0; i < parameters.size(); ++i)
        bind(*parameters[i], arguments[i]);

    const Slot flags = flow_.allocate(3);
    for (Slot flag = flags; flag < flags + 3; ++flag)
        flow_.set(flag, builder_.boolean(false));
    const Place result = temporary(*function->result.type, {});
    const Jumps outerJumps = std::exchange(jumps_, {flags, flags + 1, flags + 2});
    const Slot outerResult = std::exchange(result_, result.offset);
    const size_t depth = flow_.depth();
    callers_.push_back(function);
    execute(*function->body);
    callers_.pop_back();
    flow_.closeTo(depth);

    const auto returned = builder_.numberOf(flow_.get(jumps_.returning));
    if (!function->result.type->isVoid() && returned == 0)
        fail(function->at, "'{}' ends without returning a value", function->name);
    if (function->mayFallOff && !returned && log_)
        log_->warn(function->at, "not every path through '{}' returns a value", function->name);
    jumps_ = outerJumps;
    result_ = outerResult;
    for (size_t i = 0; i < parameters.size(); ++i) {
        if (parameters[i]->isOutput() || parameters[i] == function->self)
            arguments[i] = load(places_[parameters[i]], parameters[i]->at);
    }
    Value value = load(result, function->at);
    markPrecise(*result.type, value,
                declared.result.modifiers.has(Modifier::Precise) ||
                    function->result.modifiers.has(Modifier::Precise));
    return value;
}

void Evaluator::execute(const Stmt& stmt) {
    const Nesting nesting(depth_, stmt.at, 2 * limits::expressionDepth);
    const ir::Builder::At here(builder_, stmt.at);
    spend(1, stmt.at);
    switch (stmt.kind) {
    case StmtKind::Block:
    case StmtKind::Case: executeAll(stmt.body); break;
    case StmtKind::Declare:
        for (const VariableDecl* variable : stmt.declaration->variables) {
            if (variable->storage == Storage::Local && !variable->modifiers.has(Modifier::Typedef))
                bind(*variable, variable->initializer ? evaluate(*variable->initializer) : Value());
        }
        break;
    case StmtKind::Evaluate: evaluate(*stmt.value); break;
    case StmtKind::If: branch(stmt); break;
    case StmtKind::Loop: loop(stmt); break;
    case StmtKind::Switch: switchStatement(stmt); break;
    case StmtKind::Break: jump(!inSwitch_, false); break;
    case StmtKind::Continue: jump(false, false); break;
    case StmtKind::Return:
        if (stmt.value) {
            const Value value = evaluate(*stmt.value);
            for (uint32_t i = 0; i < value.size(); ++i)
                flow_.set(result_ + i, value[i]);
        }
        jump(true, true);
        break;
    case StmtKind::Discard: builder_.append({Op::Discard}, {builder_.boolean(true)}); break;
    }
}

void Evaluator::executeAll(std::span<Stmt* const> list) {
    for (const Stmt* stmt : list) {
        if (!goOn())
            return;
        execute(*stmt);
    }
}

/// Whether what comes next can run at all. If it only might, opens the branch in which it does.
bool Evaluator::goOn() {
    const Id skipping = flow_.get(jumps_.skipping);
    if (const auto known = builder_.numberOf(skipping))
        return *known == 0;
    flow_.beginIf(skipping);
    flow_.set(jumps_.skipping, builder_.boolean(true));
    flow_.beginElse();
    for (const Slot flag : {jumps_.skipping, jumps_.breaking, jumps_.returning})
        flow_.set(flag, builder_.boolean(false));
    return true;
}

void Evaluator::jump(bool breaks, bool returns) {
    flow_.set(jumps_.skipping, builder_.boolean(true));
    flow_.set(jumps_.breaking, builder_.boolean(breaks));
    flow_.set(jumps_.returning, builder_.boolean(returns));
}

void Evaluator::branch(const Stmt& stmt) {
    const Id condition = evaluate(*stmt.value)[0];
    if (const auto known = builder_.numberOf(condition)) {
        if (const size_t arm = *known != 0 ? 0 : 1; arm < stmt.body.size())
            execute(*stmt.body[arm]);
        return;
    }
    const size_t depth = flow_.depth();
    flow_.beginIf(condition, hintOf(stmt, "flatten", "branch"));
    execute(*stmt.body[0]);
    flow_.closeTo(depth + 1);
    const bool firstArmJumps = hasJumped();
    flow_.beginElse();
    if (stmt.body.size() > 1)
        execute(*stmt.body[1]);
    // After `if (c) return;` the rest of the function simply goes on in the other arm.
    if (!firstArmJumps || hasJumped())
        flow_.closeTo(depth);
}

/// No case falls through, so a switch is a chain of branches, with the default last.
void Evaluator::switchStatement(const Stmt& stmt) {
    const Id value = builder_.convert(evaluate(*stmt.value)[0], Scalar::Uint);
    const size_t depth = flow_.depth();
    const bool outer = std::exchange(inSwitch_, true);
    const Stmt* otherwise = nullptr;
    Id matches = builder_.boolean(false);
    bool isDefault = false;
    for (const Stmt* each : stmt.body) {
        if (each->value)
            matches =
                builder_.apply(Op::Or, matches,
                               builder_.apply(Op::Equal, value, builder_.unsignedInt(each->label)));
        isDefault |= !each->value;
        if (each->body.empty())
            continue;
        const Id condition = std::exchange(matches, builder_.boolean(false));
        if (builder_.isNumber(condition, 1)) {
            otherwise = each;
            break;
        }
        if (std::exchange(isDefault, false)) {
            otherwise = each;
        } else if (!builder_.isNumber(condition, 0)) {
            flow_.beginIf(condition);
            const size_t armDepth = flow_.depth();
            execute(*each);
            flow_.closeTo(armDepth);
            flow_.beginElse();
        }
    }
    if (otherwise)
        execute(*otherwise);
    flow_.closeTo(depth);
    flow_.set(jumps_.skipping, flow_.get(jumps_.breaking));
    inSwitch_ = outer;
}

void Evaluator::loop(const Stmt& stmt) {
    if (stmt.start)
        execute(*stmt.start);
    const size_t depth = flow_.depth();
    const bool outer = std::exchange(inSwitch_, false);
    std::optional<uint32_t> remaining = iterationLimit(stmt);
    bool tests = stmt.testsFirst;
    if (!unroll(stmt, remaining, tests))
        iterate(stmt, remaining, tests);
    flow_.closeTo(depth);
    flow_.set(jumps_.skipping, flow_.get(jumps_.returning));
    flow_.set(jumps_.breaking, flow_.get(jumps_.returning));
    inSwitch_ = outer;
}

/// Writes out iterations: all of them where something in the loop must be constant, and for
/// [unroll] those that are sure to run. Returns whether that finished the loop. `tests` says
/// whether the condition comes before the next iteration.
bool Evaluator::unroll(const Stmt& stmt, std::optional<uint32_t>& remaining, bool& tests) {
    const bool must = !uniforms_ || plan_.unrolled.contains(&stmt);
    if (!must && !findAttribute(stmt.attributes, "unroll"))
        return false;
    for (uint32_t done = 0; remaining != 0U; ++done) {
        if (!must && done == limits::unrolledIterations)
            return false;
        if (done > limits::unrolledIterations && !remaining && uniforms_) {
            fail(stmt.at,
                 "this loop must be unrolled to make an index or an offset constant, but it "
                 "does not end within {} iterations; give it [unroll(n)]",
                 limits::unrolledIterations);
        }
        const Id condition =
            tests && stmt.value ? evaluate(*stmt.value)[0] : builder_.boolean(true);
        tests = false;
        if (builder_.isNumber(condition, 0))
            return true;
        if (!builder_.isNumber(condition, 1)) {
            flow_.beginIf(condition);
            if (!must)
                return false;
        }
        ranOutOfRange_ = false;
        executeBody(stmt);
        const bool mayBreak = !builder_.numberOf(flow_.get(jumps_.skipping));
        // As in fxc, an array that the loop runs through bounds it where its condition does not.
        if (!goOn() || (ranOutOfRange_ && !builder_.numberOf(condition)))
            return true;
        if (stmt.step)
            evaluate(*stmt.step);
        tests = true;
        if (remaining)
            --*remaining;
        if (mayBreak && !must)
            return remaining == 0U;
    }
    return true;
}

void Evaluator::iterate(const Stmt& stmt, std::optional<uint32_t> remaining, bool tests) {
    std::vector<Slot> carried;
    std::vector<std::pair<Slot, Id>> objects;
    for (const auto* variables : {&stmt.assigned, &std::as_const(changingStatics_)}) {
        for (const VariableDecl* variable : *variables) {
            const auto found = places_.find(variable);
            const bool isListedTwice =
                variables == &stmt.assigned && variable->storage > Storage::Field;
            if (found == places_.end() || found->second.kind != Place::Kind::Slots || isListedTwice)
                continue;
            Slot slot = found->second.offset;
            spend(variable->type->components(), stmt.at);
            for (const Type* component : componentsOf(*variable->type)) {
                if (component->isObject()) {
                    objects.emplace_back(slot, flow_.get(slot));
                } else {
                    if (flow_.get(slot) == ir::none)
                        flow_.set(slot, unset(variable->at, variable->name, component->scalar()));
                    carried.push_back(slot);
                }
                ++slot;
            }
        }
    }
    const Slot counter = flow_.allocate(1);
    flow_.set(counter, builder_.unsignedInt(0));
    if (remaining)
        carried.push_back(counter);

    const auto test = [&] {
        Id stays = stmt.value ? evaluate(*stmt.value)[0] : builder_.boolean(true);
        if (remaining)
            stays = builder_.apply(
                Op::And, stays,
                builder_.apply(Op::Less, flow_.get(counter), builder_.unsignedInt(*remaining)));
        if (!builder_.isNumber(stays, 1))
            flow_.exitIf(builder_.apply(Op::Not, stays));
    };
    openLoops_.push_back(&stmt);
    flow_.beginLoop(carried, hintOf(stmt, "unroll", "loop"));
    if (tests)
        test();
    executeBody(stmt);
    if (!builder_.isNumber(flow_.get(jumps_.breaking), 0))
        flow_.exitIf(flow_.get(jumps_.breaking));
    for (const Slot flag : {jumps_.skipping, jumps_.breaking, jumps_.returning})
        flow_.set(flag, builder_.boolean(false));
    if (stmt.step)
        evaluate(*stmt.step);
    if (remaining)
        flow_.set(counter, builder_.apply(Op::Add, flow_.get(counter), builder_.unsignedInt(1)));
    if (!tests)
        test();
    for (const auto& [slot, before] : objects) {
        if (builder_.opOf(before) == Op::Resource && flow_.get(slot) != before)
            throw NotConstant{stmt.at, "a loop cannot change which resource a variable stands for"};
    }
    flow_.endLoop();
    openLoops_.pop_back();
}

/// Runs one iteration. A `continue` ends here; a `break` goes on skipping.
void Evaluator::executeBody(const Stmt& loop) {
    const size_t depth = flow_.depth();
    execute(*loop.body[0]);
    flow_.closeTo(depth);
    flow_.set(jumps_.skipping, flow_.get(jumps_.breaking));
}

} // namespace fxlab::hlsl
