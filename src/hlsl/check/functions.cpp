#include "hlsl/check/checker.hpp"
#include "hlsl/check/methods.hpp"

#include <algorithm>

namespace fxlab::hlsl {

/// May enter the scope of the function's class, for defineFunction to go on in.
void Checker::declareFunction(FunctionDecl& function, Type* owner) {
    function.owner = owner;
    if (const size_t split = function.spelling.rfind("::"); split != std::string_view::npos) {
        // The definition of a method outside its class sees the class's names.
        const Symbol* outer = find(function.spelling.substr(0, split));
        function.owner = outer ? outer->type : nullptr;
        enterNamespace(function.spelling.substr(0, split), function.range);
    }
    function.name = qualify(unqualified(function.spelling));
    function.first = &function;
    checkSignature(function);
    checkAttributes(function.attributes);
    if (function.spelling.empty())
        return;
    recover([&] {
        const auto& symbols = scope_->holder->symbols;
        const auto found = symbols.find(function.name);
        Symbol* symbol = found == symbols.end() ? nullptr : found->second;
        if (symbol && symbol->functions.empty() &&
            !(symbol->variable && symbol->variable->type->isError()))
            fail(function.at, "'{}' is already declared", function.name);
        if (!symbol || symbol->functions.empty())
            symbol = &module_.symbols.add(*scope_, {function.name, function.at});
        addOverload(function, *symbol, owner);
    });
}

void Checker::checkSignature(FunctionDecl& function) {
    function.result.type = &resolve(*function.returnSyntax);
    if (function.result.packOffset)
        errors_.report(function.at, "packoffset is only for the variables of a cbuffer");
    if (function.result.type->isVoid() && !function.result.semantic.empty())
        errors_.report(function.at, "a function that returns nothing cannot have a semantic");
    function.hasValidSignature = !function.isMalformed && !function.result.type->isError();
    bool afterDefault = false;
    for (VariableGroup* group : function.parameterSyntax) {
        VariableDecl& parameter = *group->variables[0];
        parameter.type = &arrayOf(resolve(*group->type), parameter.dimensions, parameter.at);
        parameter.storage = Storage::Parameter;
        function.parameters.push_back(&parameter);
        function.hasValidSignature &= recover([&] { checkParameter(parameter, afterDefault); });
    }
}

void Checker::checkParameter(VariableDecl& parameter, bool& afterDefault) {
    const Modifiers& modifiers = parameter.modifiers;
    const bool hasDefault = parameter.initializerSyntax != nullptr;
    Expr* value = hasDefault ? checkInitializer(*parameter.initializerSyntax) : nullptr;
    if (parameter.type->isError() || parameter.isMalformed)
        throw AlreadyReported{};
    if (parameter.packOffset)
        fail(parameter.at, "packoffset is only for the variables of a cbuffer");
    if (parameter.type->isVoid() || parameter.type->is(ObjectKind::String))
        fail(parameter.at, "a parameter cannot be of type {}", nameOf(*parameter.type));
    const bool isConstant = modifiers.has(Modifier::Uniform) ||
                            (modifiers.has(Modifier::Const) && !parameter.isInput());
    if (parameter.isOutput() && (isConstant || hasDefault))
        fail(parameter.at, "an output cannot be const or uniform, or have a default value");
    if (afterDefault && !hasDefault && parameter.semantic.empty())
        fail(parameter.at, "'{}' needs a default value, as the one before has", parameter.name);
    afterDefault |= hasDefault && !modifiers.has(Modifier::Uniform);
    initialize(parameter, value);
    checkAnnotationsAndStates(parameter);
}

/// `owner` is the class within whose braces the function is declared.
void Checker::addOverload(FunctionDecl& function, Symbol& symbol, Type* owner) {
    const auto known = std::ranges::find_if(symbol.functions, [&](const FunctionDecl* other) {
        return other->hasValidSignature && function.hasValidSignature &&
               sameParameters(*other, function);
    });
    const bool isNew = known == symbol.functions.end();
    FunctionDecl& first = isNew ? function : **known;
    function.first = &first;
    if (isNew) {
        symbol.functions.push_back(&function);
        if (owner)
            owner->methods.insert(owner->methods.begin(), &function);
    }
    // The first declaration decides whether a method is static.
    if (isNew ? function.owner && !function.result.modifiers.has(Modifier::Static)
              : first.self && function.owner) {
        function.self = module_.tree.add(VariableDecl{.at = function.at,
                                                      .name = "this",
                                                      .type = function.owner,
                                                      .storage = Storage::Parameter});
    }
    if (first.self && !function.self)
        fail(function.at, "'{}' is already declared", function.name);
    if (!sameType(*first.result.type, *function.result.type))
        fail(function.at, "'{}' was declared with another return type", function.name);
    if (function.body && first.definition)
        fail(function.at, "'{}' is already defined with these parameters", function.name);
    if (function.body)
        first.definition = function.definition = &function;
}

void Checker::defineFunction(FunctionDecl& function) {
    if (!function.body)
        return;
    const size_t failuresBefore = failures_;
    Context outer = std::exchange(context_, {});
    recover([&] {
        Scope& scope = module_.symbols.addBlock(*scope_, function.range);
        scope.function = &function;
        scope_ = &scope;
        if (function.self)
            declare({"this", function.at, function.self});
        for (VariableDecl* parameter : function.parameters)
            recover([&] { declare({parameter->spelling, parameter->at, parameter}); });
        statements(function.body->body);
    });
    context_ = std::move(outer);
    function.mayFallOff = !function.result.type->isVoid() && !alwaysLeaves(*function.body);
    function.sound =
        function.hasValidSignature && !function.body->isMalformed && failures_ == failuresBefore;
    if (function.definition && function.hasValidSignature)
        module_.functions.push_back(&function);
}

} // namespace fxlab::hlsl
