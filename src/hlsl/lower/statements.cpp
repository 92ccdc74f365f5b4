#include "hlsl/lower/evaluator.hpp"
#include "hlsl/nesting.hpp"

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

void Evaluator::execute(const Stmt& stmt) {
    const Nesting nesting(depth_, stmt.at, 2 * limits::expressionDepth);
    const ir::Builder::At here(builder_, stmt.at);
    countSteps(1, stmt.at);
    if (observer_)
        observer_->beginStatement(stmt);
    switch (stmt.kind) {
    case StmtKind::Block:
    case StmtKind::Case: executeAll(stmt.body); break;
    case StmtKind::Declare: declare(*stmt.declaration); break;
    case StmtKind::Evaluate:
        evaluate(*stmt.value);
        noteStep();
        break;
    case StmtKind::If: branch(stmt); break;
    case StmtKind::Loop: loop(stmt); break;
    case StmtKind::Switch: switchStatement(stmt); break;
    case StmtKind::Break:
    case StmtKind::Continue:
        noteStep();
        if (stmt.kind == StmtKind::Break && !inSwitch_)
            jumps_.breakLoop();
        else
            jumps_.skip();
        break;
    case StmtKind::Return: returnStatement(stmt); break;
    case StmtKind::Discard: hooks_.discardIf(builder_, builder_.boolean(true)); break;
    }
    if (observer_)
        observer_->endStatement();
}

void Evaluator::noteStep() {
    if (observer_)
        observer_->step(nullptr, {});
}

/// Evaluates a condition, or what is returned.
Value Evaluator::evaluateAsStep(const Expr& expr) {
    Value value = evaluate(expr);
    if (observer_)
        observer_->step(&expr, value);
    return value;
}

void Evaluator::declare(const VariableGroup& group) {
    bool declared = false;
    for (const VariableDecl* variable : group.variables) {
        if (variable->storage != Storage::Local || variable->modifiers.has(Modifier::Typedef))
            continue;
        define(*variable, variable->initializer ? evaluate(*variable->initializer) : Value());
        declared = true;
    }
    if (declared)
        noteStep();
}

void Evaluator::returnStatement(const Stmt& stmt) {
    if (stmt.value) {
        const Value value = evaluateAsStep(*stmt.value);
        for (uint32_t i = 0; i < value.size(); ++i)
            ssa_.set(result_ + i, value[i]);
    } else {
        noteStep();
    }
    jumps_.leaveFunction();
}

ir::Hint Evaluator::hintOf(const Stmt& stmt, std::string_view remove, std::string_view keep) {
    if (findAttribute(stmt.attributes, remove))
        return ir::Hint::Remove;
    return findAttribute(stmt.attributes, keep) ? ir::Hint::Keep : ir::Hint::None;
}

void Evaluator::executeAll(std::span<Stmt* const> list) {
    for (const Stmt* stmt : list) {
        if (!jumps_.enterUnlessSkipping())
            return;
        execute(*stmt);
    }
}

void Evaluator::branch(const Stmt& stmt) {
    const Id condition = evaluateAsStep(*stmt.value)[0];
    if (const auto known = builder_.numberOf(condition)) {
        if (const size_t arm = *known != 0 ? 0 : 1; arm < stmt.body.size())
            execute(*stmt.body[arm]);
        return;
    }
    const size_t depth = ssa_.depth();
    ssa_.beginIf(condition, hintOf(stmt, "flatten", "branch"));
    execute(*stmt.body[0]);
    ssa_.closeTo(depth + 1);
    const bool firstArmJumps = hasJumped();
    ssa_.beginElse();
    if (stmt.body.size() > 1)
        execute(*stmt.body[1]);
    // After `if (c) return;` the rest of the function simply goes on in the other arm.
    if (!firstArmJumps || hasJumped())
        ssa_.closeTo(depth);
}

/// No case falls through, so a switch is a chain of branches, with the default last.
void Evaluator::switchStatement(const Stmt& stmt) {
    const Id value = builder_.convert(evaluateAsStep(*stmt.value)[0], Scalar::Uint);
    const size_t depth = ssa_.depth();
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
            ssa_.beginIf(condition);
            const size_t armDepth = ssa_.depth();
            execute(*each);
            ssa_.closeTo(armDepth);
            ssa_.beginElse();
        }
    }
    if (otherwise)
        execute(*otherwise);
    ssa_.closeTo(depth);
    jumps_.endSkip();
    inSwitch_ = outer;
}

} // namespace fxlab::hlsl
