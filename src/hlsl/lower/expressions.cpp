#include "hlsl/lower/evaluator.hpp"
#include "hlsl/lower/operators.hpp"
#include "hlsl/nesting.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// A constant gets this share of a stage's steps, as a file may ask for many.
constexpr size_t constantSteps = limits::steps / 20;

} // namespace

Evaluator::Evaluator(ir::Builder& builder, const Uniforms& uniforms, RetryState& retry,
                     LoadLog& log, LoweringObserver* observer)
    : builder_(builder), uniforms_(&uniforms), retry_(retry), log_(&log), observer_(observer),
      ssa_(builder, observer) {
    hooks_.observer = observer;
}

Evaluator::Evaluator(ir::Builder& builder, UniformsAre uniforms, RetryState& retry)
    : builder_(builder), uniformsAre_(uniforms), retry_(retry), ssa_(builder) {}

void Evaluator::countSteps(size_t steps, const Position& at) {
    retry_.steps += steps;
    if (retry_.steps + ssa_.work() > (uniforms_ ? limits::steps : constantSteps) ||
        builder_.program().instructions.size() > limits::instructions)
        fail(at, "the shader grows too large once its calls and unrolled loops are written out");
    if (ssa_.depth() > limits::branchDepth)
        fail(at, "branches lie more than {} deep once calls and unrolled loops are written out",
             limits::branchDepth);
}

void Evaluator::initialize(std::span<const VariableDecl* const> statics) {
    changingStatics_.clear();
    for (const VariableDecl* variable : statics) {
        if (variable->storage == Storage::Uniform)
            define(*variable, loadUniform(*variable));
    }
    for (const VariableDecl* variable : statics) {
        if (variable->storage == Storage::Static) {
            define(*variable, variable->initializer
                                  ? evaluate(*variable->initializer)
                                  : convert({builder_.unsignedInt(0)}, *scalarType(Base::Uint),
                                            *variable->type));
        }
        if (variable->written)
            changingStatics_.push_back(variable);
    }
}

Value Evaluator::evaluate(const Expr& expr) {
    const Nesting nesting(depth_, expr.at, 2 * limits::expressionDepth);
    const ir::Builder::At here(builder_, expr.at);
    countSteps(1 + expr.type->components(), expr.at);
    switch (expr.kind) {
    case ExprKind::Literal: return {builder_.constant(expr.type->scalar(), expr.number)};
    case ExprKind::Variable:
    case ExprKind::Field:
    case ExprKind::Swizzle:
    case ExprKind::Index: {
        Value value = load(placeOf(expr), expr.at);
        if (observer_)
            observer_->read(expr, value);
        return value;
    }
    case ExprKind::Convert:
        return convert(evaluate(*expr.operands[0]), *expr.operands[0]->type, *expr.type);
    case ExprKind::Unary: return unary(expr);
    case ExprKind::Binary: {
        if (const auto number = literalArithmetic(expr))
            return {builder_.constant(Scalar::Int, *number)};
        Value left = evaluate(*expr.operands[0]);
        return binary(expr, std::move(left), evaluate(*expr.operands[1]));
    }
    case ExprKind::Assign: return assign(expr);
    case ExprKind::Conditional: return conditional(expr);
    case ExprKind::Comma: evaluate(*expr.operands[0]); return evaluate(*expr.operands[1]);
    case ExprKind::Construct: return construct(expr);
    case ExprKind::FunctionCall: return functionCall(expr);
    case ExprKind::IntrinsicCall:
        return expr.intrinsic->lower ? libraryCall(expr) : atomicCall(expr);
    case ExprKind::MethodCall: return libraryCall(expr);
    case ExprKind::Print: print(expr); return {};
    default: return {builder_.global(Op::Handle, 0)};
    }
}

/// For each component of `to`, the one of `from` that it is made of.
std::vector<uint32_t> Evaluator::keptComponents(const Type& from, const Type& to) {
    std::vector<uint32_t> kept(to.components());
    for (uint32_t i = 0; i < kept.size() && from.components() > 1; ++i)
        kept[i] =
            from.isMatrix() && to.isMatrix() ? i / to.columns * from.columns + i % to.columns : i;
    return kept;
}

Value Evaluator::convert(const Value& value, const Type& from, const Type& to) {
    if (to.is(ObjectKind::Interface) && from.isStruct()) {
        instances_.emplace_back(&from, value);
        return {builder_.global(Op::Handle, firstInstance + instances_.size() - 1)};
    }
    const auto components = componentsOf(to);
    Value result = keptComponents(from, to);
    for (size_t i = 0; i < result.size(); ++i) {
        if (!components[i]->isObject())
            result[i] = builder_.convert(value[result[i]], components[i]->scalar());
        else
            result[i] = from.hasObjects ? value[result[i]] : builder_.global(Op::Handle, 0);
    }
    return result;
}

Value Evaluator::unary(const Expr& expr) {
    const Components operand(builder_, evaluate(*expr.operands[0]));
    if (expr.op == Operator::Plus)
        return operand.ids();
    if (expr.op == Operator::Not)
        return operand
            .map(operand.size(),
                 [&](size_t i) { return negateCondition(builder_, operand.ids()[i]); })
            .ids();
    return operand.apply(expr.op == Operator::Negate ? Op::Negate : Op::Not).ids();
}

/// For a Binary expression, or a compound assignment.
Value Evaluator::binary(const Expr& expr, Value left, Value right) {
    const std::array operands = {Components(builder_, std::move(left)),
                                 Components(builder_, std::move(right))};
    const Components& divisor = operands[1];
    const bool isInteger = divisor.type() == Scalar::Int || divisor.type() == Scalar::Uint;
    if (isInteger && (expr.op == Operator::Divide || expr.op == Operator::Remainder) &&
        std::ranges::any_of(divisor.ids(), [&](Id id) { return builder_.isNumber(id, 0); }))
        fail(expr.at, "integer division by zero");
    Value result = applyOperator(expr.op, operands[0], operands[1]).ids();
    if (observer_)
        observer_->operation(expr, operands, result);
    return result;
}

Value Evaluator::assign(const Expr& expr) {
    Value value = evaluate(*expr.operands[1]);
    if (expr.operands[0]->kind == ExprKind::Construct) {
        auto next = value.begin();
        for (const Expr* part : expr.operands[0]->operands) {
            const auto first = std::exchange(next, next + part->type->components());
            store(placeOf(*part), convert({first, next}, *part->type, *part->type));
        }
        return value;
    }
    const Place target = placeOf(*expr.operands[0]);
    Value old;
    if (expr.op != Operator::None) {
        old = load(target, expr.operands[0]->at);
        value = binary(expr, convert(old, *expr.type, *expr.operandType), std::move(value));
        value = convert(value, *expr.operandType, *expr.type);
    }
    store(target, value);
    return expr.postfix ? old : value;
}

/// Both sides are evaluated, as they are for `&&` and `||`.
Value Evaluator::conditional(const Expr& expr) {
    const Components condition(builder_, evaluate(*expr.operands[0]));
    const auto arm = [&](size_t operand) {
        if (observer_)
            observer_->beginArm(operand == 1 ? condition : condition.apply(Op::Not));
        Components value(builder_, evaluate(*expr.operands[operand]));
        if (observer_)
            observer_->endArm();
        return value;
    };
    const Components yes = arm(1);
    const Components no = arm(2);
    return yes.size() == 0 ? Value() : condition.choose(yes, no).ids();
}

Value Evaluator::construct(const Expr& expr) {
    const auto components = componentsOf(*expr.type);
    Value value;
    value.reserve(components.size());
    for (const Expr* item : expr.operands) {
        const bool keepsDoubleDigits = item->kind == ExprKind::Literal &&
                                       isFloat(item->type->base) &&
                                       components[value.size()]->base == Base::Double;
        for (const Id id : keepsDoubleDigits
                               ? Value{builder_.constant(Scalar::Double, item->number)}
                               : evaluate(*item)) {
            const Type& component = *components[value.size()];
            value.push_back(component.isObject() ? id : builder_.convert(id, component.scalar()));
        }
    }
    if (value.size() != components.size()) // An empty list in a state block.
        throw NotConstant{expr.at};
    return value;
}

const Evaluator::UnsetRead& Evaluator::unsetRead(Id id) const {
    return unsetReads_[builder_.program()[id].immediate];
}

} // namespace fxlab::hlsl
