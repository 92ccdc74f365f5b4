#include "hlsl/check/methods.hpp"
#include "hlsl/lower/evaluator.hpp"
#include "hlsl/nesting.hpp"

/// Calls: functions are inlined, and intrinsics and methods are handed to the library.
namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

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
    if (observer_)
        observer_->beginCall(*function);
    for (size_t i = 0; i < parameters.size(); ++i)
        define(*parameters[i], arguments[i]);
    if (observer_)
        observer_->beginBody();

    const JumpFlags outerJumps = std::exchange(jumps_, JumpFlags(builder_, ssa_));
    const Place result = temporary(*function->result.type, {});
    const Slot outerResult = std::exchange(result_, result.offset);
    const size_t depth = ssa_.depth();
    callers_.push_back(function);
    execute(*function->body);
    callers_.pop_back();
    ssa_.closeTo(depth);
    if (observer_)
        observer_->endCall();

    const auto returned = builder_.numberOf(jumps_.returning());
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
    Call call{expr, builder_, hooks_};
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
    countSteps(1, call.expr.at);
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
            chosen[i] = call.wrap({resource});
            store(result, lowerForEachResource(chosen, outputs));
        };
        const size_t depth = ssa_.depth();
        ssa_.beginIf(condition);
        lowerWith(yes);
        ssa_.beginElse();
        lowerWith(no);
        ssa_.closeTo(depth);
        return load(result, call.expr.at);
    }
    return lower(call, outputs);
}

Value Evaluator::lower(Call& call, const Outputs& outputs) {
    const Expr& expr = call.expr;
    const Components result = expr.method ? expr.method->lower(call) : expr.intrinsic->lower(call);
    if (observer_)
        observer_->operation(expr, call.arguments, result.ids());
    for (const auto& [i, place] : outputs) {
        const Type& given = *expr.operands[0]->type;
        const bool hasShape = given.isNumeric() && given.components() == call[i].size();
        const Type& from =
            hasShape ? given : *vectorType(Base::Float, static_cast<uint32_t>(call[i].size()));
        store(place, convert(call[i].ids(), from, *expr.operands[i]->type));
    }
    return result.ids();
}

/// Only a DebugProbe makes it print. Its arguments are evaluated anyway, for their side effects.
void Evaluator::print(const Expr& expr) {
    std::vector<Value> arguments;
    for (const Expr* argument : std::span(expr.operands).subspan(1))
        arguments.push_back(evaluate(*argument));
    builder_.program().prints = true;
    if (observer_)
        observer_->print(expr, arguments);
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

} // namespace fxlab::hlsl
