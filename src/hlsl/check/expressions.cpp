#include "hlsl/check/checker.hpp"
#include "hlsl/check/conversions.hpp"
#include "hlsl/check/signatures.hpp"
#include "hlsl/lower/constant.hpp"

#include <algorithm>
#include <unordered_set>

namespace fxlab::hlsl {
namespace {

/// Whether an expression uses a constant or a function that is in error, and so has no value.
bool dependsOnError(const Expr& start) {
    std::vector<const Expr*> pending = {&start};
    std::unordered_set<const VariableDecl*> seen;
    while (!pending.empty()) {
        const Expr& expr = *pending.back();
        pending.pop_back();
        const FunctionDecl* function = expr.function ? expr.function->definition : nullptr;
        const VariableDecl* variable = expr.variable;
        if ((function && !function->sound) || (variable && variable->isMalformed) ||
            (variable && variable->initializerSyntax && !variable->initializer))
            return true;
        if (variable && variable->initializer && seen.insert(variable).second)
            pending.push_back(variable->initializer);
        pending.insert(pending.end(), expr.operands.begin(), expr.operands.end());
    }
    return false;
}

} // namespace

const Expr* Checker::checkFragment(ExprSyntax& syntax, const Environment& environment) {
    isFragment_ = true;
    scope_ = environment.scope;
    symbolCount_ = environment.symbolCount;
    enterBlock({});
    return check(syntax);
}

/// Never throws: what is in error gives an Error node.
Expr* Checker::check(ExprSyntax& syntax) {
    Expr& expr = startNode(syntax);
    const bool isValid = recover([&] {
        complete(syntax, expr);
        if (syntax.isMalformed || expr.type->isError())
            throw AlreadyReported{};
    });
    if (!isValid) {
        expr.kind = ExprKind::Error;
        expr.type = errorType();
    }
    return &expr;
}

/// Also takes a list in braces, which gives a Construct with no type yet: see construct().
Expr* Checker::checkInitializer(ExprSyntax& syntax) {
    if (syntax.kind != SyntaxKind::List)
        return check(syntax);
    Expr& list = startNode(syntax);
    if (recover([&] { checkItems(syntax, list); })) {
        list.kind = ExprKind::Construct;
        list.type = nullptr;
    }
    return &list;
}

/// An Error node, until something makes more of it.
Expr& Checker::startNode(ExprSyntax& syntax) {
    Expr* expr = module_.tree.add(Expr{.op = syntax.op,
                                       .postfix = syntax.postfix,
                                       .at = syntax.at,
                                       .range = syntax.range,
                                       .name = syntax.name,
                                       .number = syntax.number,
                                       .type = errorType()});
    syntax.checked = expr;
    return *expr;
}

void Checker::complete(ExprSyntax& syntax, Expr& expr) {
    if (syntax.kind == SyntaxKind::List)
        fail(expr.at, "a list in braces can only be an initial value");
    // These see to their own operands.
    switch (syntax.kind) {
    case SyntaxKind::Index: return index(syntax, expr);
    case SyntaxKind::Cast: return cast(syntax, expr);
    case SyntaxKind::Call: return call(syntax, expr);
    case SyntaxKind::MemberCall: return memberCall(syntax, expr);
    case SyntaxKind::Compile: return compileExpression(syntax, expr);
    case SyntaxKind::Name: return name(expr);
    case SyntaxKind::Construct: {
        const Type& type = resolve(*syntax.type);
        checkItems(syntax, expr);
        if (!type.isNumeric() && !type.isError())
            fail(expr.at, "only numeric types have constructors; use a list in braces");
        return construct(expr, type);
    }
    default: checkOperands(syntax, expr);
    }

    const auto becomes = [&](ExprKind kind, const Type* type) {
        expr.kind = kind;
        expr.type = type;
    };
    switch (syntax.kind) {
    case SyntaxKind::Literal: return becomes(ExprKind::Literal, scalarType(syntax.base));
    case SyntaxKind::String:
        return becomes(ExprKind::String, simpleObject(ObjectKind::String, "string"));
    case SyntaxKind::Assembly:
        return becomes(ExprKind::Assembly, simpleObject(ObjectKind::Shader, "asm"));
    case SyntaxKind::Comma: return becomes(ExprKind::Comma, expr.operands[1]->type);
    case SyntaxKind::Unary: return unary(expr);
    case SyntaxKind::Binary: return binary(expr);
    case SyntaxKind::Increment: // `++x` is `x += 1`.
        expr.operands.push_back(module_.tree.add(Expr{.kind = ExprKind::Literal,
                                                      .at = expr.at,
                                                      .range = rangeOf(expr.at),
                                                      .number = 1,
                                                      .type = scalarType(Base::Int)}));
        return assignment(expr);
    case SyntaxKind::Assign: return assignment(expr);
    case SyntaxKind::Conditional: return conditional(expr);
    case SyntaxKind::Member: return member(expr);
    default: throw AlreadyReported{};
    }
}

/// Checks them all, and only then gives up if one is in error or some may be missing.
void Checker::checkOperands(ExprSyntax& syntax, Expr& expr) {
    expr.operands.reserve(syntax.operands.size());
    for (ExprSyntax* operand : std::span(syntax.operands).subspan(expr.operands.size()))
        expr.operands.push_back(check(*operand));
    for (const Expr* operand : expr.operands)
        typeOf(operand);
    if (syntax.isMalformed)
        throw AlreadyReported{};
}

/// Like checkOperands, but takes the items of inner lists into this one.
void Checker::checkItems(ExprSyntax& list, Expr& expr) {
    bool isValid = !list.isMalformed;
    for (ExprSyntax* item : list.operands) {
        if (item->kind == SyntaxKind::List) {
            isValid &= recover([&] { checkItems(*item, expr); });
        } else {
            expr.operands.push_back(check(*item));
            isValid &= !expr.operands.back()->type->hasErrors;
        }
    }
    if (!isValid)
        throw AlreadyReported{};
}

/// Gives up if the expression is in error.
const Type& Checker::typeOf(const Expr* expr) {
    if (expr->type->isError())
        throw AlreadyReported{};
    return *expr->type;
}

const Type& Checker::numericTypeOf(const Expr* expr) {
    const Type& type = typeOf(expr);
    if (!type.isNumeric())
        fail(expr->at, "expected a number, a vector or a matrix, not {}", nameOf(type));
    return type;
}

/// Like constantOf, but gives up if an earlier error is why there is no value.
std::optional<std::vector<double>> Checker::constant(const Expr& expr) const {
    auto numbers = constantOf(expr);
    if (!numbers && !errors_.empty() && dependsOnError(expr))
        throw AlreadyReported{};
    return numbers;
}

void Checker::convert(Expr*& expr, const Type& to) {
    requireConversion(typeOf(expr), to, expr->at);
    wrapInConversion(expr, to);
}

void Checker::requireConversion(const Type& from, const Type& to, const Position& at) {
    if (!convertsImplicitly(from, to)) {
        if (from.hasErrors || to.hasErrors)
            throw AlreadyReported{};
        fail(at, "cannot convert {} to {}", nameOf(from), nameOf(to));
    }
    if (truncates(from, to))
        log_.warn(at, "implicit truncation from {} to {}", nameOf(from), nameOf(to));
}

void Checker::wrapInConversion(Expr*& expr, const Type& to) {
    if (sameType(*expr->type, to) || expr->kind == ExprKind::Null)
        return;
    // A literal keeps all its digits on the way to a double.
    if (expr->kind == ExprKind::Literal && to.kind == Type::Kind::Scalar && isFloat(to.base))
        expr->type = &to;
    else
        expr = module_.tree.add(Expr{.kind = ExprKind::Convert,
                                     .at = expr->at,
                                     .range = expr->range,
                                     .operands = {expr},
                                     .type = &to});
}

void Checker::cast(ExprSyntax& syntax, Expr& expr) {
    const Type& to = arrayOf(resolve(*syntax.type), syntax.type->dimensions, expr.at);
    checkOperands(syntax, expr);
    const Type& from = *expr.operands[0]->type;
    if (!to.isVoid() && !convertsByCast(from, to)) {
        if (from.hasErrors || to.hasErrors)
            throw AlreadyReported{};
        fail(expr.at, "cannot cast {} to {}", nameOf(from), nameOf(to));
    }
    expr.kind = ExprKind::Convert;
    expr.type = &to;
}

/// Makes a constructor or a list, whose items are checked, give `type` component by component.
void Checker::construct(Expr& expr, const Type& type) {
    expr.kind = ExprKind::Error;
    expr.type = errorType();
    if (type.hasErrors)
        throw AlreadyReported{};
    const uint64_t given = totalComponents(expr.operands);
    if (given != type.components())
        fail(expr.at, "a {} needs {} values, not {}", nameOf(type), type.components(), given);
    const auto holdsObjects = [](const Expr* item) { return item->type->hasObjects; };
    if (type.hasObjects || std::ranges::any_of(expr.operands, holdsObjects)) {
        const auto wanted = componentsOf(type);
        auto next = wanted.begin();
        for (const Expr* item : expr.operands) {
            for (const Type* component : componentsOf(*item->type))
                requireConversion(*component, **next++, item->at);
        }
    }
    expr.kind = ExprKind::Construct;
    expr.type = &type;
}

} // namespace fxlab::hlsl
