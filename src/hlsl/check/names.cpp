#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/check/methods.hpp"
#include "hlsl/effects/states.hpp"
#include "hlsl/limits.hpp"
#include "hlsl/syntax/words.hpp"

#include <algorithm>

namespace fxlab::hlsl {

void Checker::enterBlock(const SourceRange& range) {
    scope_ = &module_.symbols.addBlock(*scope_, range);
}

void Checker::enterNamespace(std::string_view name, const SourceRange& range) {
    const std::string_view prefix = module_.texts.keep(fmt::format("{}{}::", scope_->prefix, name));
    scope_ = &module_.symbols.addNamespace(*scope_, range, prefix);
}

const Symbol* Checker::find(std::string_view name) const {
    return Environment{scope_, symbolCount_}.find(name);
}

std::string_view Checker::qualify(std::string_view name) {
    if (scope_->prefix.empty() || !atFileLevel())
        return name;
    return module_.texts.keep(std::string(scope_->prefix).append(name));
}

/// A name that is declared twice keeps its first meaning.
void Checker::declare(Symbol symbol) {
    const std::string_view name = symbol.name;
    // The names of sized types such as float3 may be given again, as headers shared with C++ do.
    const bool restatesBuiltIn = symbol.type && symbol.type->isNumeric() &&
                                 !symbol.type->isSingle() && nameOf(*symbol.type) == name;
    if (atFileLevel() && scope_->prefix.empty() && builtInTypeName(name) == name &&
        !restatesBuiltIn)
        fail(symbol.at, "'{}' is the name of a built-in type", name);
    symbol.name = qualify(name);
    const auto& symbols = scope_->holder->symbols;
    if (const auto found = symbols.find(symbol.name); found != symbols.end()) {
        const Symbol& known = *found->second;
        const bool repeatsAlias =
            known.type && symbol.isAlias && sameType(*known.type, *symbol.type);
        // Either may be an unfinished line that only looks like a declaration.
        const auto isDoubtful = [](const Symbol& each) {
            return each.variable && each.variable->type->isError();
        };
        if (isDoubtful(symbol))
            return;
        if (!repeatsAlias && !known.isLoopCounter && !symbol.isLoopCounter && !isDoubtful(known))
            fail(symbol.at, "'{}' is already declared", name);
    }
    module_.symbols.add(*scope_, std::move(symbol));
}

/// Call this before saying that a name is unknown.
void Checker::throwIfDeclarationWasLost(std::string_view name) const {
    const Symbol* symbol = find(name);
    const VariableDecl* variable = symbol ? symbol->variable : nullptr;
    if (errors_.textIsMissing() || module_.tree.skippedNames.contains(unqualified(name)) ||
        (variable && (variable->isMalformed || variable->type->isError())))
        throw AlreadyReported{};
}

std::string Checker::suggest(std::string_view name, std::vector<std::string> more) const {
    if (errors_.size() >= limits::errors)
        return {};
    for (const Symbol* symbol : Environment{scope_, symbolCount_}.symbols())
        more.emplace_back(symbol->name);
    std::ranges::sort(more);
    return didYouMean(name, more);
}

void Checker::name(Expr& expr) {
    const Symbol* symbol = find(expr.name);
    const FunctionDecl* function = scope_->function;
    const bool isLocal = symbol && symbol->variable && symbol->scope->function == function;
    const Type* owner = function && function->self ? function->owner : nullptr;
    if (owner && !isLocal && findField(*owner, expr.name)) {
        expr.operands = {self(expr)};
        member(expr);
    } else if (symbol && symbol->variable) {
        expr.kind = ExprKind::Variable;
        expr.variable = symbol->variable;
        expr.type = symbol->variable->type;
    } else if (expr.name == "NULL" || (context_.inStateBlock && expr.name == "null")) {
        expr.kind = ExprKind::Null;
        expr.type = simpleObject(ObjectKind::Null, "NULL");
    } else if (context_.inStateBlock) {
        throwIfDeclarationWasLost(expr.name);
        expr.kind = ExprKind::Literal;
        expr.number = valueOfStateWord(expr.name);
        expr.type = scalarType(Base::Int);
    } else if (symbol) {
        fail(expr.at, "'{}' is a {}, not a variable", expr.name,
             symbol->type ? "type" : "function");
    } else if (owner && owner->hasErrors) {
        throw AlreadyReported{};
    } else {
        throwIfDeclarationWasLost(expr.name);
        fail(expr.at, "'{}' is not declared{}", expr.name, suggest(expr.name));
    }
}

/// The `this` that a method leaves unsaid.
Expr* Checker::self(const Expr& user) {
    VariableDecl* variable = scope_->function->self;
    return module_.tree.add(Expr{.kind = ExprKind::Variable,
                                 .at = user.at,
                                 .range = user.range,
                                 .name = "this",
                                 .type = variable->type,
                                 .variable = variable});
}

} // namespace fxlab::hlsl
