#include "hlsl/check/methods.hpp"
#include "hlsl/ir/fold.hpp"
#include "hlsl/lower/evaluator.hpp"
#include "hlsl/nesting.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// A constant gets this share of a stage's steps, as a file may ask for many.
constexpr size_t constantSteps = limits::steps / 20;

Lanes applyOperator(Operator op, const Lanes& a, const Lanes& b) {
    const auto shifted = [&](Op shift) { return a.apply(shift, b.apply(Op::And, b.number(31))); };
    switch (op) {
    case Operator::Add: return a + b;
    case Operator::Subtract: return a - b;
    case Operator::Multiply: return a * b;
    case Operator::Divide: return a / b;
    case Operator::Remainder: return remainderOf(a, b);
    case Operator::ShiftLeft: return shifted(Op::ShiftLeft);
    case Operator::ShiftRight: return shifted(Op::ShiftRight);
    case Operator::Less: return a < b;
    case Operator::Greater: return b < a;
    case Operator::LessEqual: return a.apply(Op::LessEqual, b);
    case Operator::GreaterEqual: return b.apply(Op::LessEqual, a);
    case Operator::Equal: return a.apply(Op::Equal, b);
    case Operator::NotEqual: return a.apply(Op::NotEqual, b);
    case Operator::BitXor: return a.apply(Op::Xor, b);
    case Operator::BitAnd:
    case Operator::And: return a.apply(Op::And, b);
    default: return a.apply(Op::Or, b);
    }
}

/// fxc adds and multiplies two int literals as doubles, so the result saturates and does not wrap.
std::optional<double> literalArithmetic(const Expr& expr) {
    const Expr& a = *expr.operands[0];
    const Expr& b = *expr.operands[1];
    if (a.kind != ExprKind::Literal || b.kind != ExprKind::Literal ||
        expr.type->base != Base::Int ||
        (expr.op != Operator::Add && expr.op != Operator::Subtract &&
         expr.op != Operator::Multiply))
        return {};
    const double exact = expr.op == Operator::Multiply ? a.number * b.number
                         : expr.op == Operator::Add    ? a.number + b.number
                                                       : a.number - b.number;
    return ir::convertNumber(exact, Scalar::Double, Scalar::Int);
}

/// fxc turns `!(a < b)` into `a >= b`, so that both are false for a NaN.
Id negateCondition(ir::Builder& builder, Id condition) {
    const Op op = builder.opOf(condition);
    if (builder.isStrict() || (op != Op::Less && op != Op::LessEqual))
        return builder.apply(Op::Not, condition);
    const auto sides = builder.program().operandsOf(condition);
    return builder.apply(op == Op::Less ? Op::LessEqual : Op::Less, sides[1], sides[0]);
}

/// Looks only a few instructions back, which is as far as an index is ever computed.
bool dependsOnCountersAlone(const ir::Program& program, Id id, int reach = 6) {
    const Op op = program[id].op;
    if (op == Op::Constant || op == Op::LoopPhi)
        return true;
    return reach > 0 && ir::kindOf(op) == ir::OpKind::Arithmetic &&
           std::ranges::all_of(program.operandsOf(id), [&](Id operand) {
               return dependsOnCountersAlone(program, operand, reach - 1);
           });
}

} // namespace

std::optional<std::vector<double>> constantOf(const Expr& expr, UniformsAre uniforms) {
    if (expr.kind == ExprKind::Literal && expr.type->base == Base::Int)
        return std::vector{expr.number};
    ir::Program program;
    ir::Builder builder(program);
    Evaluator::Plan plan;
    std::vector<double> numbers;
    try {
        for (const Id id : Evaluator(builder, uniforms, plan).evaluate(expr)) {
            if (builder.opOf(id) != Op::Constant && builder.opOf(id) != Op::Handle)
                return {};
            numbers.push_back(builder.numberOf(id).value_or(0));
        }
    } catch (const NotConstant&) {
        return {};
    }
    return numbers;
}

Evaluator::Evaluator(ir::Builder& builder, const Uniforms& uniforms, Plan& plan, LoadLog& log)
    : builder_(builder), uniforms_(&uniforms), plan_(plan), log_(&log), flow_(builder) {}

Evaluator::Evaluator(ir::Builder& builder, UniformsAre uniforms, Plan& plan)
    : builder_(builder), uniformsAre_(uniforms), plan_(plan), flow_(builder) {}

void Evaluator::spend(size_t steps, const Position& at) {
    plan_.steps += steps;
    if (plan_.steps + flow_.work() > (uniforms_ ? limits::steps : constantSteps) ||
        builder_.program().instructions.size() > limits::instructions)
        fail(at, "the shader grows too large once its calls and unrolled loops are written out");
    if (flow_.depth() > limits::branchDepth)
        fail(at, "branches lie more than {} deep once calls and unrolled loops are written out",
             limits::branchDepth);
}

void Evaluator::initialize(std::span<const VariableDecl* const> statics) {
    changingStatics_.clear();
    for (const VariableDecl* variable : statics) {
        if (variable->storage == Storage::Uniform)
            bind(*variable, loadUniform(*variable));
    }
    for (const VariableDecl* variable : statics) {
        if (variable->storage == Storage::Static) {
            bind(*variable, variable->initializer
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
    spend(1 + expr.type->components(), expr.at);
    switch (expr.kind) {
    case ExprKind::Literal: return {builder_.constant(expr.type->scalar(), expr.number)};
    case ExprKind::Variable:
    case ExprKind::Field:
    case ExprKind::Swizzle:
    case ExprKind::Index: return load(placeOf(expr), expr.at);
    case ExprKind::Convert:
        return convert(evaluate(*expr.operands[0]), *expr.operands[0]->type, *expr.type);
    case ExprKind::Unary: return unary(expr);
    case ExprKind::Binary: {
        if (const auto number = literalArithmetic(expr))
            return {builder_.constant(Scalar::Int, *number)};
        Value left = evaluate(*expr.operands[0]);
        return binary(expr.op, std::move(left), evaluate(*expr.operands[1]), expr.at);
    }
    case ExprKind::Assign: return assign(expr);
    case ExprKind::Conditional: return conditional(expr);
    case ExprKind::Comma: evaluate(*expr.operands[0]); return evaluate(*expr.operands[1]);
    case ExprKind::Construct: return construct(expr);
    case ExprKind::FunctionCall: return functionCall(expr);
    case ExprKind::IntrinsicCall:
        return expr.intrinsic->lower ? libraryCall(expr) : atomicCall(expr);
    case ExprKind::MethodCall: return libraryCall(expr);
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
    const Lanes operand(builder_, evaluate(*expr.operands[0]));
    if (expr.op == Operator::Plus)
        return operand.ids();
    if (expr.op == Operator::Not)
        return operand
            .map(operand.size(),
                 [&](size_t i) { return negateCondition(builder_, operand.ids()[i]); })
            .ids();
    return operand.apply(expr.op == Operator::Negate ? Op::Negate : Op::Not).ids();
}

Value Evaluator::binary(Operator op, Value left, Value right, const Position& at) {
    const Lanes divisor(builder_, std::move(right));
    const bool isInteger = divisor.type() == Scalar::Int || divisor.type() == Scalar::Uint;
    if (isInteger && (op == Operator::Divide || op == Operator::Remainder) &&
        std::ranges::any_of(divisor.ids(), [&](Id id) { return builder_.isNumber(id, 0); }))
        fail(at, "integer division by zero");
    return applyOperator(op, {builder_, std::move(left)}, divisor).ids();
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
        value =
            binary(expr.op, convert(old, *expr.type, *expr.operandType), std::move(value), expr.at);
        value = convert(value, *expr.operandType, *expr.type);
    }
    store(target, value);
    return expr.postfix ? old : value;
}

/// Both sides are evaluated, as they are for `&&` and `||`.
Value Evaluator::conditional(const Expr& expr) {
    const Lanes condition(builder_, evaluate(*expr.operands[0]));
    const Lanes yes(builder_, evaluate(*expr.operands[1]));
    const Lanes no(builder_, evaluate(*expr.operands[2]));
    return yes.size() == 0 ? Value() : condition.choose(yes, no).ids();
}

Value Evaluator::construct(const Expr& expr) {
    const auto components = componentsOf(*expr.type);
    Value value;
    value.reserve(components.size());
    for (const Expr* item : expr.operands) {
        const bool isPrecise = item->kind == ExprKind::Literal && isFloat(item->type->base) &&
                               components[value.size()]->base == Base::Double;
        for (const Id id :
             isPrecise ? Value{builder_.constant(Scalar::Double, item->number)} : evaluate(*item)) {
            const Type& component = *components[value.size()];
            value.push_back(component.isObject() ? id : builder_.convert(id, component.scalar()));
        }
    }
    if (value.size() != components.size()) // An empty list in a state block.
        throw NotConstant{expr.at};
    return value;
}

Value Evaluator::functionCall(const Expr& expr) {
    const FunctionDecl& declared = *expr.function;
    const size_t first = declared.self ? 1 : 0;
    std::vector<Value> arguments(expr.operands.size());
    Outputs outputs;
    for (size_t i = 0; i < arguments.size(); ++i) {
        const Expr& operand = *expr.operands[i];
        const VariableDecl* parameter = i < first ? nullptr : declared.parameters[i - first];
        if (!(parameter ? parameter->isOutput() : expr.outputs != 0)) {
            arguments[i] = evaluate(operand);
            continue;
        }
        const Place& place = outputs.emplace_back(i, placeOf(operand)).second;
        if (!parameter)
            arguments[i] = load(place, operand.at);
        else if (parameter->isInput() || parameter->type->isStream())
            arguments[i] = convert(load(place, operand.at), *operand.type, *parameter->type);
    }

    // A method sees only the part of the object that its own class declares.
    const bool isVirtual = declared.self && declared.owner->is(ObjectKind::Interface);
    const FunctionDecl& function = isVirtual ? dispatch(expr, arguments[0]) : declared;
    if (function.self)
        arguments[0].resize(function.owner->components());
    Value result = call(function, arguments, expr.at);

    for (auto& [i, place] : outputs) {
        if (i >= first) {
            store(place, convert(arguments[i], *declared.parameters[i - first]->type,
                                 *expr.operands[i]->type));
        } else if (!isVirtual) {
            store(slice(std::move(place), *function.owner, 0), arguments[0]);
        }
    }
    return result;
}

/// Finds the class's method for a call through an interface, and puts the instance in `object`.
const FunctionDecl& Evaluator::dispatch(const Expr& call, Value& object) {
    const ir::Instruction handle = builder_.program()[object[0]];
    if (handle.op != Op::Handle || handle.immediate < firstInstance)
        fail(call.at, "run-time class linkage is not supported; call '{}' on a class's instance",
             call.name);
    const auto& [type, value] = instances_[handle.immediate - firstInstance];
    const FunctionDecl* method = implementationOf(*type, *call.function);
    if (!method)
        fail(call.at, "'{}' does not implement '{}'", type->name, call.function->name);
    object = value;
    return *method;
}

Value Evaluator::libraryCall(const Expr& expr) {
    Call call{expr, builder_, host_};
    Outputs outputs;
    call.arguments.reserve(expr.operands.size());
    for (size_t i = 0; i < expr.operands.size(); ++i) {
        const bool isOutput = (expr.outputs >> i & 1) != 0;
        if (isOutput)
            outputs.emplace_back(i, placeOf(*expr.operands[i]));
        call.arguments.emplace_back(builder_, isOutput ? Value() : evaluate(*expr.operands[i]));
    }
    return lowerForEachResource(call, outputs);
}

/// Shader model 5.1 chooses among resources at run time. That becomes a branch for each, unless
/// only a loop's counter chooses, which unrolling will settle.
Value Evaluator::lowerForEachResource(Call& call, const Outputs& outputs) {
    const Nesting nesting(depth_, call.expr.at, 2 * limits::expressionDepth);
    spend(1, call.expr.at);
    for (size_t i = 0; i < call.arguments.size(); ++i) {
        if (!call.typeOf(i).isResource() || builder_.opOf(call[i].ids()[0]) != Op::Select)
            continue;
        const auto operands = builder_.program().operandsOf(call[i].ids()[0]);
        const auto [condition, yes, no] = std::array{operands[0], operands[1], operands[2]};
        if (dependsOnCountersAlone(builder_.program(), condition))
            break;
        const Place result = temporary(*call.expr.type, {});
        const auto lowerWith = [&](Id resource) {
            Call chosen = call;
            chosen[i] = call.lanes({resource});
            store(result, lowerForEachResource(chosen, outputs));
        };
        const size_t depth = flow_.depth();
        flow_.beginIf(condition);
        lowerWith(yes);
        flow_.beginElse();
        lowerWith(no);
        flow_.closeTo(depth);
        return load(result, call.expr.at);
    }
    return lower(call, outputs);
}

Value Evaluator::lower(Call& call, const Outputs& outputs) {
    const Expr& expr = call.expr;
    const Lanes result = expr.method ? expr.method->lower(call) : expr.intrinsic->lower(call);
    for (const auto& [i, place] : outputs) {
        const Type& given = *expr.operands[0]->type;
        const bool hasShape = given.isNumeric() && given.components() == call[i].size();
        const Type& from =
            hasShape ? given : *vectorType(Base::Float, static_cast<uint32_t>(call[i].size()));
        store(place, convert(call[i].ids(), from, *expr.operands[i]->type));
    }
    return result.ids();
}

Value Evaluator::atomicCall(const Expr& expr) {
    const Expr& target = *expr.operands[0];
    const ir::AtomicOp op = expr.intrinsic->atomic;
    const Place place = placeOf(target);
    const auto isShared = [&] {
        if (builder_.opOf(place.memory) == Op::Memory)
            return builder_.program().memories[builder_.program()[place.memory].immediate].kind ==
                   ir::Memory::Kind::Shared;
        const ResourceKind kind = resourceOf(builder_, place.memory, target.at).kind;
        return kind == ResourceKind::StorageBuffer || kind == ResourceKind::StorageTexture ||
               kind == ResourceKind::StorageTypedBuffer;
    };
    if (place.kind == Place::Kind::Slots || !isShared())
        fail(target.at, "'{}' needs groupshared memory or a writable resource", expr.name);
    if (!place.subscripts.empty())
        throw NotConstant{target.at, "an atomic operation needs a constant component"};
    const bool isTexel = place.kind == Place::Kind::Texel;
    if ((isFloat(target.type->base) && op != ir::AtomicOp::Exchange) ||
        (isTexel && !place.texel->isSingle()))
        fail(target.at, "'{}' needs a single int or uint", expr.name);

    const bool compares = op == ir::AtomicOp::CompareExchange;
    const Id comparand = compares ? evaluate(*expr.operands[1])[0] : ir::none;
    const Id value = evaluate(*expr.operands[compares ? 2 : 1])[0];
    Id address = place.address;
    if (!isTexel) {
        const Id word = builder_.unsignedInt(place.offset + offsetsIn(place)[0]);
        address = address == ir::none ? word : builder_.apply(Op::Add, address, word);
    }
    const Id old = applyAtomic(builder_, op, place.memory, address, value, comparand);
    if (expr.outputs != 0) {
        const Expr& original = *expr.operands.back();
        store(placeOf(original), convert({old}, *target.type, *original.type));
    }
    return {};
}

const Evaluator::UnsetRead& Evaluator::unsetRead(Id id) const {
    return unsetReads_[builder_.program()[id].immediate];
}

} // namespace fxlab::hlsl
