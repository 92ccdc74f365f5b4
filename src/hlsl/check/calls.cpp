#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/check/conversions.hpp"
#include "hlsl/check/methods.hpp"
#include "hlsl/check/signatures.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

std::optional<uint64_t> costOfCall(const FunctionDecl& function, std::span<Expr* const> arguments) {
    const auto& parameters = function.parameters;
    if (arguments.size() > parameters.size())
        return {};
    uint64_t cost = 0;
    for (size_t i = 0; i < parameters.size(); ++i) {
        const VariableDecl& parameter = *parameters[i];
        if (i >= arguments.size()) {
            if (!parameter.initializer)
                return {};
            continue;
        }
        const Type& given = *arguments[i]->type;
        const Type& wanted = *parameter.type;
        if (parameter.isInput() && !convertsImplicitly(given, wanted))
            return {};
        if (parameter.isOutput() &&
            (!convertsImplicitly(wanted, given) || wanted.components() < given.components()))
            return {};
        cost += parameter.isInput() ? conversionCost(given, wanted) : conversionCost(wanted, given);
    }
    return cost;
}

std::string spell(const FunctionDecl& function) {
    std::vector<std::string> types;
    for (const VariableDecl* parameter : function.parameters)
        types.push_back((parameter->isOutput() ? "out " : "") + nameOf(*parameter->type));
    return fmt::format("{}({})", function.name, join(types, ", "));
}

/// The overload that a call which is in error most likely means.
const FunctionDecl* likeliestOverload(std::span<FunctionDecl* const> candidates, size_t arguments) {
    const auto fits = std::ranges::find_if(
        candidates, [&](const FunctionDecl* each) { return each->parameters.size() == arguments; });
    return fits != candidates.end() ? *fits : candidates.empty() ? nullptr : candidates[0];
}

bool allAreValid(std::span<FunctionDecl* const> candidates) {
    return std::ranges::all_of(candidates, &FunctionDecl::hasValidSignature);
}

} // namespace

void Checker::call(ExprSyntax& syntax, Expr& expr) {
    const std::vector<FunctionDecl*> candidates = functionsNamed(expr.name);
    const auto intrinsics = findIntrinsics(expr.name.substr(expr.name.starts_with("::") ? 2 : 0));
    if (candidates.empty() && intrinsics.empty()) {
        const bool hasValidArguments = recover([&] { checkOperands(syntax, expr); });
        undeclaredCall(expr);
        if (!hasValidArguments)
            throw AlreadyReported{};
        return;
    }
    expr.function = likeliestOverload(candidates, syntax.operands.size());
    expr.intrinsic = candidates.empty() ? intrinsics.data() : nullptr;
    checkOperands(syntax, expr);
    if (!allAreValid(candidates))
        throw AlreadyReported{};

    if (FunctionDecl* function = chooseOverload(expr, candidates, 0, intrinsics.empty())) {
        if (function->self) {
            const FunctionDecl* caller = scope_->function;
            const bool hasSelf =
                caller && caller->self &&
                (caller->owner == function->owner || derivesFrom(*caller->owner, *function->owner));
            if (!hasSelf)
                fail(expr.at, "the method '{}' needs an object", expr.name);
            expr.operands.insert(expr.operands.begin(), self(expr));
        }
        bindCall(expr, *function);
    } else if (!intrinsics.empty()) {
        const Signature signature = matchIntrinsic(expr, intrinsics);
        expr.kind = ExprKind::IntrinsicCall;
        expr.function = nullptr;
        bindSignature(expr, signature, 0);
    } else {
        noOverload(expr, candidates, 0);
    }
}

std::vector<FunctionDecl*> Checker::functionsNamed(std::string_view name) const {
    const FunctionDecl* caller = scope_->function;
    if (caller && caller->owner) {
        if (auto methods = methodsOf(*caller->owner, name); !methods.empty())
            return methods;
    }
    const Symbol* symbol = find(name);
    // A variable does not hide a function of its name.
    if (symbol && symbol->functions.empty())
        symbol = find("::" + std::string(name));
    return symbol ? symbol->functions : std::vector<FunctionDecl*>();
}

/// The calls that have no signature; any other is an error.
void Checker::undeclaredCall(Expr& expr) {
    const size_t count = expr.operands.size();
    if (expr.name == "ConstructGSWithSO" || expr.name == "BindInterfaces") {
        if (expr.name == "ConstructGSWithSO" && count != 2 && count != 6)
            fail(expr.at, "ConstructGSWithSO takes 2 or 6 arguments");
        expr.kind = ExprKind::EffectCall;
        expr.type = simpleObject(ObjectKind::Shader, "shader");
    } else if (expr.name == "printf" || expr.name == "errorf" || expr.name == "abort") {
        const bool hasFormat = count > 0 && expr.operands[0]->kind == ExprKind::String;
        if (!hasFormat) {
            log_.warn(expr.at, "'{}' does nothing {}", expr.name,
                      expr.name == "abort" ? "outside Direct3D's reference device"
                                           : "without a format in quotes");
            expr.operands.clear();
        }
        expr.kind = hasFormat ? ExprKind::Print : ExprKind::Construct;
        expr.type = voidType();
    } else if (expr.name.starts_with("Wave") || expr.name.starts_with("QuadRead")) {
        throwIfDeclarationWasLost(expr.name);
        fail(expr.at, "'{}' is not declared; shader model 6 is not supported", expr.name);
    } else {
        throwIfDeclarationWasLost(expr.name);
        fail(expr.at, "there is no function '{}'{}", expr.name,
             suggest(expr.name, intrinsicNames()));
    }
}

void Checker::memberCall(ExprSyntax& syntax, Expr& expr) {
    expr.operands = {check(*syntax.operands[0])};
    const Type& type = *expr.operands[0]->type;
    const auto candidates = methodsOf(type, expr.name);
    expr.function = likeliestOverload(candidates, syntax.operands.size() - 1);
    checkOperands(syntax, expr);
    if (!type.isStruct() && !type.is(ObjectKind::Interface)) {
        methodCall(expr);
        return;
    }
    if (!allAreValid(candidates) || (candidates.empty() && type.hasErrors))
        throw AlreadyReported{};
    if (candidates.empty())
        fail(expr.at, "{} has no method '{}'", nameOf(type), expr.name);
    FunctionDecl* method = chooseOverload(expr, candidates, 1, true);
    if (!method)
        noOverload(expr, candidates, 1);
    if (!method->self)
        expr.operands.erase(expr.operands.begin());
    bindCall(expr, *method);
}

/// The arguments begin at operand `first`. Null if no candidate takes them.
FunctionDecl* Checker::chooseOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                                      size_t first, bool mayTruncate) {
    FunctionDecl* best = nullptr;
    FunctionDecl* rival = nullptr;
    uint64_t lowest = mayTruncate ? UINT64_MAX : truncationCost - 1;
    for (FunctionDecl* candidate : candidates) {
        const auto cost = costOfCall(*candidate, std::span(call.operands).subspan(first));
        if (!cost || *cost > lowest)
            continue;
        rival = *cost == lowest ? best : nullptr;
        best = candidate;
        lowest = *cost;
    }
    if (rival)
        fail(call.at, "this call could mean {} or {}", spell(*rival), spell(*best));
    return best;
}

void Checker::noOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                         size_t first) {
    std::vector<std::string> declared;
    for (const FunctionDecl* candidate : candidates)
        declared.push_back(spell(*candidate));
    fail(call.at, "'{}' cannot take ({}); there is {}", call.name,
         spellTypes(std::span(call.operands).subspan(first)), join(declared, " and "));
}

void Checker::bindCall(Expr& call, FunctionDecl& function) {
    size_t next = 0;
    if (function.self) {
        // The method may change its object, which loops around the call have to allow for.
        const Expr* root = call.operands[next++];
        while (root->kind == ExprKind::Field ||
               (root->kind == ExprKind::Index && !root->operands[0]->type->isResource()))
            root = root->operands[0];
        const FunctionDecl* body = function.definition;
        const bool mayWrite = !body || body->self->written || scope_->function == nullptr ||
                              scope_->function->owner == function.owner;
        if (root->variable && mayWrite && !isFragment_ &&
            root->variable->storage != Storage::Uniform &&
            !root->variable->modifiers.has(Modifier::Const)) {
            root->variable->written = true;
            context_.assigned.push_back(root->variable);
            call.outputs = 1;
        }
    }
    for (VariableDecl* parameter : function.parameters) {
        if (next == call.operands.size())
            call.operands.push_back(parameter->initializer);
        else if (parameter->isOutput())
            bindOutput(*call.operands[next], *parameter->type);
        else
            convert(call.operands[next], *parameter->type);
        ++next;
    }
    if (!isFragment_)
        function.called = true;
    call.kind = ExprKind::FunctionCall;
    call.function = &function;
    call.type = function.result.type;
}

void Checker::bindSignature(Expr& call, const Signature& signature, size_t first) {
    for (size_t i = 0; i < signature.parameters.size(); ++i) {
        const auto [type, isOutput] = signature.parameters[i];
        Expr*& argument = call.operands[first + i];
        if (isOutput) {
            bindOutput(*argument, *type);
            call.outputs |= 1U << (first + i);
        } else {
            convert(argument, *type);
        }
    }
    call.type = signature.result;
}

void Checker::bindOutput(const Expr& argument, const Type& parameter) {
    requireAssignable(argument);
    requireConversion(parameter, *argument.type, argument.at);
}

void Checker::methodCall(Expr& expr) {
    const Signature signature = matchMethod(expr);
    expr.kind = ExprKind::MethodCall;
    bindSignature(expr, signature, 1);
}

void Checker::compileExpression(ExprSyntax& syntax, Expr& expr) {
    ExprSyntax& callSyntax = *syntax.operands[0];
    Expr& call = startNode(callSyntax);
    expr.operands = {&call};
    const Symbol* symbol = find(call.name);
    call.function = symbol && !symbol->functions.empty() ? symbol->functions.back() : nullptr;
    checkOperands(callSyntax, call);
    if (syntax.isMalformed)
        throw AlreadyReported{};
    if (scope_->function && !context_.inStateBlock)
        fail(expr.at, "a shader cannot be compiled within a function");
    if (!stageOfProfile(expr.name) || expr.name.size() < 6)
        fail(expr.at, "'{}' is not a shader profile such as ps_5_0", expr.name);
    if (!call.function) {
        throwIfDeclarationWasLost(call.name);
        fail(call.at, "there is no function '{}'{}", call.name, suggest(call.name));
    }
    if (!allAreValid(symbol->functions))
        throw AlreadyReported{};

    // Only the uniform parameters take arguments.
    for (size_t i = symbol->functions.size(); i-- > 0;) {
        const FunctionDecl& function = *symbol->functions[i];
        FunctionDecl uniformPart{.result = {.type = voidType()}};
        std::ranges::copy_if(
            function.parameters, std::back_inserter(uniformPart.parameters),
            [](const VariableDecl* parameter) { return isUniformParameter(*parameter); });
        if (!costOfCall(uniformPart, call.operands))
            continue;
        bindCall(call, uniformPart);
        call.function = &function;
        expr.kind = ExprKind::Compile;
        expr.type = simpleObject(ObjectKind::Shader, "shader");
        module_.compileExpressions.push_back(&expr);
        return;
    }
    fail(call.at, "the uniform parameters of '{}' cannot take ({})", call.name,
         spellTypes(call.operands));
}

} // namespace fxlab::hlsl
