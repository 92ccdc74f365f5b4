#include "base/text.hpp"
#include "hlsl/check/checker.hpp"
#include "hlsl/check/methods.hpp"
#include "hlsl/effects/technique.hpp"
#include "hlsl/limits.hpp"
#include "hlsl/lower/constant.hpp"
#include "hlsl/syntax/parser.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

void checkPackOffsets(std::span<const VariableDecl* const> variables) {
    const auto isPlaced = [](const VariableDecl* each) { return each->packOffset.has_value(); };
    const bool anyIsPlaced = std::ranges::any_of(variables, isPlaced);
    for (const VariableDecl* variable : variables) {
        if (anyIsPlaced && !isPlaced(variable) && variable->registers.empty())
            fail(variable->at, "either all of a buffer's variables have a packoffset, or none");
        const Type& type = *variable->type;
        const uint32_t word = variable->packOffset.value_or(0);
        if (placeAfter(word, type, Packing::Registers) != word ||
            (type.isMatrix() && word % 4 != 0))
            fail(variable->at, "a {} cannot start at this component of a register", nameOf(type));
    }
}

void requireNoPackOffset(const VariableDecl& variable) {
    if (variable.packOffset)
        fail(variable.at, "packoffset is only for the variables of a cbuffer");
}

Storage storageOf(const VariableDecl& variable, bool isGlobal) {
    const Modifiers& modifiers = variable.modifiers;
    if (modifiers.has(Modifier::GroupShared) && isGlobal)
        return Storage::Shared;
    // A static constant in a function may depend on its parameters, just as a local one does.
    const bool isLocalConstant =
        !isGlobal && modifiers.has(Modifier::Const) && variable.initializer;
    if (modifiers.has(Modifier::Static) && !isLocalConstant)
        return Storage::Static;
    return isGlobal ? Storage::Uniform : Storage::Local;
}

void checkModifiers(const VariableDecl& variable) {
    const Modifiers& modifiers = variable.modifiers;
    if (modifiers.has(Modifier::In) || modifiers.has(Modifier::Out))
        fail(variable.at, "'in' and 'out' are only for parameters");
    if (modifiers.has(Modifier::Uniform) && variable.storage != Storage::Uniform)
        fail(variable.at, "a static or local variable cannot be uniform");
    if (modifiers.has(Modifier::GroupShared) &&
        (variable.storage != Storage::Shared || variable.type->hasObjects))
        fail(variable.at, "only global numbers can be groupshared");
    if (variable.storage == Storage::Local && !variable.initializer &&
        (modifiers.has(Modifier::Const) || variable.type->isPatch()))
        fail(variable.at, "'{}' needs an initial value", variable.name);
}

} // namespace

void Checker::run() {
    declarations(module_.tree.declarations);
    attempt([&] { module_.uniforms.addBuffer("$Globals", nullptr, globals_); });
    if (!errors_.empty())
        throw Error(std::move(errors_));
}

void Checker::record(const Error& error) {
    if (errors_.size() < limits::errors)
        errors_.insert(errors_.end(), error.diagnostics().begin(), error.diagnostics().end());
}

const Checker::Symbol* Checker::find(std::string_view name) const {
    const auto findIn = [](const Scope& scope, std::string_view key) -> const Symbol* {
        const auto found = scope.find(key);
        return found == scope.end() ? nullptr : &found->second;
    };
    if (name.starts_with("::"))
        return findIn(scopes_[0], name.substr(2));
    for (size_t i = scopes_.size(); i-- > 1;) {
        if (const Symbol* symbol = findIn(scopes_[i], name))
            return symbol;
    }
    for (std::string_view prefix = context_.prefix; prefix.size() > 2;) {
        if (const Symbol* symbol = findIn(scopes_[0], std::string(prefix).append(name)))
            return symbol;
        const size_t outer = prefix.rfind("::", prefix.size() - 3);
        prefix = prefix.substr(0, outer == std::string_view::npos ? 0 : outer + 2);
    }
    return findIn(scopes_[0], name);
}

std::string_view Checker::qualify(std::string_view name) {
    if (context_.prefix.empty() || scopes_.size() > 1)
        return name;
    return module_.texts.keep(context_.prefix + std::string(name));
}

void Checker::declare(std::string_view name, const Position& at, Symbol symbol) {
    const bool isReserved = scopes_.size() == 1 && context_.prefix.empty() &&
                            !builtInTypeName(name).empty() && builtInTypeName(name) == name;
    const auto [entry, isNew] = scopes_.back().try_emplace(qualify(name), symbol);
    Symbol& known = entry->second;
    const bool repeatsAlias = known.type && symbol.isAlias && sameType(*known.type, *symbol.type);
    // The names of sized types such as float3 may be given again, as headers shared with C++ do.
    if (isReserved && !(symbol.type && symbol.type->isNumeric() && !symbol.type->isSingle() &&
                        nameOf(*symbol.type) == name))
        fail(at, "'{}' is the name of a built-in type", name);
    if (!isNew && !repeatsAlias && !known.isLoopCounter && !symbol.isLoopCounter)
        fail(at, "'{}' is already declared", name);
    known = std::move(symbol);
}

std::string Checker::suggest(std::string_view name, std::vector<std::string> more) const {
    if (errors_.size() >= limits::errors)
        return {};
    for (const Scope& scope : scopes_) {
        for (const auto& entry : scope)
            more.emplace_back(entry.first);
    }
    std::ranges::sort(more);
    return didYouMean(name, more);
}

void Checker::declarations(const std::vector<Declaration>& list) {
    for (const Declaration& declaration : list) {
        const Context outer = context_;
        attempt([&] {
            if (auto* const* group = std::get_if<VariableGroup*>(&declaration)) {
                variables(**group);
            } else if (auto* const* function = std::get_if<FunctionDecl*>(&declaration)) {
                declareFunction(**function, nullptr);
                defineFunction(**function);
            } else if (auto* const* constants = std::get_if<BufferDecl*>(&declaration)) {
                buffer(**constants);
            } else if (auto* const* space = std::get_if<NamespaceDecl*>(&declaration)) {
                context_.prefix.append((*space)->name).append("::");
                declarations((*space)->members);
            } else {
                TechniqueDecl& technique = *std::get<TechniqueDecl*>(declaration);
                for (PassDecl& pass : technique.passes)
                    checkStates(pass.states);
                if (errors_.empty())
                    module_.techniques.push_back(readTechnique(technique, module_, log_));
            }
        });
        context_ = outer;
    }
}

void Checker::buffer(BufferDecl& buffer) {
    std::vector<const VariableDecl*> members;
    auto* const outer = std::exchange(bufferMembers_, &members);
    declarations(buffer.members);
    bufferMembers_ = outer;
    for (RegisterSyntax& wanted : buffer.header.registers) {
        if (wanted.letter == '?')
            fail(wanted.at, "a constant buffer needs a register such as b0");
    }
    checkRegisters(buffer.header);
    checkPackOffsets(members);
    module_.uniforms.addBuffer(std::string(buffer.header.name), &buffer.header, members);
}

void Checker::variables(VariableGroup& group, bool isLoopCounter) {
    const Type* base = nullptr;
    attempt([&] { base = &resolve(*group.type); });
    for (VariableDecl* each : group.variables) {
        const bool isAlias = each->modifiers.has(Modifier::Typedef);
        const std::string_view name = each->name;
        // Within its own initialiser, a name still means what it did before.
        attempt([&] {
            if (base && isAlias)
                each->type = &arrayOf(*base, each->dimensions, each->at);
            else if (base)
                variable(*each, *group.type, *base);
        });
        attempt([&] {
            if (isAlias && each->type)
                declare(name, each->at, {.type = each->type, .isAlias = true});
            else
                declare(name, each->at, {.variable = each, .isLoopCounter = isLoopCounter});
        });
    }
}

void Checker::variable(VariableDecl& variable, const TypeSyntax& syntax, const Type& base) {
    if (base.isVoid())
        fail(variable.at, "a variable cannot be void");
    variable.serial = ++serial_;
    variable.name = qualify(variable.name);
    variable.storage = storageOf(variable, scopes_.size() == 1);
    std::span<Expr*> sizes = variable.dimensions;
    if (!sizes.empty() && !sizes[0] && variable.initializer) {
        const Type& element = arrayOf(base, sizes.subspan(1), variable.at);
        const uint64_t given = variable.initializer->kind == ExprKind::List
                                   ? flattenList(*variable.initializer)
                                   : check(variable.initializer).components();
        const uint32_t each = element.components();
        if (each == 0 || given == 0 || given % each != 0 || given > limits::components)
            fail(variable.at, "{} values do not fill an array of {}", given, nameOf(element));
        const auto count = static_cast<uint32_t>(given / each);
        variable.type = module_.tree.add(makeArray(element, count, variable.at));
    } else {
        variable.type = &arrayOf(base, sizes, variable.at);
    }
    checkInitializer(variable);
    checkModifiers(variable);
    checkAnnotations(variable);
    if (variable.states.size() > 1 || (!variable.states.empty() && variable.type->isArray())) {
        if (variable.states.size() != variable.type->components())
            fail(variable.at, "'{}' needs {} state blocks", variable.name,
                 variable.type->components());
    }
    for (StateBlock& block : variable.states)
        checkStates(block);
    if (variable.storage == Storage::Uniform)
        addUniform(variable, syntax);
    else
        requireNoPackOffset(variable);
    if (variable.storage == Storage::Static)
        module_.statics.push_back(&variable);
}

void Checker::checkRegisters(VariableDecl& variable) {
    for (RegisterSyntax& wanted : variable.registers) {
        if (wanted.extra) {
            checkNumeric(wanted.extra);
            wrapInConversion(wanted.extra, *scalarType(Base::Int));
            const auto extra = constantOf(*wanted.extra);
            const double index = extra ? wanted.index + extra->front() : -1;
            if (index < 0 || index > UINT16_MAX)
                fail(wanted.at, "this register's number is out of range");
            wanted.index = static_cast<uint32_t>(index);
        }
    }
}

void Checker::checkInitializer(VariableDecl& variable) {
    // One that fails is dropped, so that nothing tries to evaluate it.
    Expr* value = std::exchange(variable.initializer, nullptr);
    if (!value)
        return;
    if (value->kind == ExprKind::List)
        construct(*value, *variable.type);
    else
        convert(value, *variable.type);
    const bool isDefault =
        variable.storage == Storage::Uniform || variable.storage == Storage::Parameter;
    if (isDefault && !constantOf(*value))
        fail(value->at, "the default value of '{}' must be a constant; or make it static",
             variable.name);
    variable.initializer = value;
}

void Checker::checkAnnotations(VariableDecl& variable) {
    if (variable.annotations.empty())
        return;
    scopes_.emplace_back();
    for (VariableGroup* group : variable.annotations)
        variables(*group);
    scopes_.pop_back();
}

void Checker::checkStates(StateBlock& block) {
    const bool outer = std::exchange(context_.inStateBlock, true);
    for (StateEntry& entry : block) {
        attempt([&] {
            if (entry.isCall && !entry.name.starts_with("Set") && !entry.name.starts_with("OMSet"))
                fail(entry.at, "'{}' is not a function that sets a state", entry.name);
            for (Expr*& value : entry.values) {
                if (value->kind != ExprKind::List) {
                    check(value);
                    continue;
                }
                const auto count = std::clamp<uint64_t>(flattenList(*value), 1, limits::components);
                value->kind = ExprKind::Construct;
                value->type = module_.tree.add(
                    makeArray(*scalarType(Base::Float), static_cast<uint32_t>(count), value->at));
            }
        });
    }
    context_.inStateBlock = outer;
}

void Checker::addUniform(VariableDecl& variable, const TypeSyntax& syntax) {
    checkRegisters(variable);
    if (variable.type->hasObjects && errors_.empty())
        module_.uniforms.addResources(variable, log_);
    if (!bufferMembers_)
        requireNoPackOffset(variable);
    if (syntax.name == "ConstantBuffer")
        module_.uniforms.addBuffer(std::string(variable.name), &variable,
                                   std::array{&std::as_const(variable)});
    else if (variable.type->size[Packing::Registers] > 0)
        (bufferMembers_ ? *bufferMembers_ : globals_).push_back(&variable);
}

void Checker::checkAttributes(Attributes& attributes) {
    for (Attribute& attribute : attributes) {
        for (Expr*& argument : attribute.arguments) {
            const auto numbers = check(argument).isNumeric() ? constantOf(*argument) : std::nullopt;
            if (numbers)
                attribute.numbers.push_back(numbers->front());
        }
    }
}

void Checker::declareFunction(FunctionDecl& function, Type* owner) {
    const size_t split = function.name.rfind("::");
    if (split != std::string_view::npos) {
        // The definition of a method outside its class sees the class's names.
        const Symbol* outer = find(function.name.substr(0, split));
        function.owner = outer ? outer->type : nullptr;
        context_.prefix.append(function.name.substr(0, split + 2));
        function.name.remove_prefix(split + 2);
    } else {
        function.owner = owner;
    }
    function.name = qualify(function.name);
    Symbol& symbol = scopes_.back()[function.name];
    if (symbol.variable || symbol.type)
        fail(function.at, "'{}' is already declared", function.name);
    function.result.type = &resolve(*function.returnSyntax);
    requireNoPackOffset(function.result);
    if (function.result.type->isVoid() && !function.result.semantic.empty())
        fail(function.at, "a function that returns nothing cannot have a semantic");
    declareParameters(function);
    checkAttributes(function.attributes);

    std::vector<FunctionDecl*>& overloads = scopes_.back()[function.name].functions;
    const auto known = std::ranges::find_if(
        overloads, [&](const FunctionDecl* other) { return sameParameters(*other, function); });
    const bool isFirst = known == overloads.end();
    if (isFirst ? function.owner && !function.result.modifiers.has(Modifier::Static)
                : (*known)->self != nullptr) {
        function.self = module_.tree.add(VariableDecl{.at = function.at,
                                                      .name = "this",
                                                      .type = function.owner,
                                                      .storage = Storage::Parameter});
    }
    if (isFirst) {
        overloads.push_back(&function);
        if (owner)
            owner->methods.insert(owner->methods.begin(), &function);
    } else if (!sameType(*(*known)->result.type, *function.result.type)) {
        fail(function.at, "'{}' was declared with another return type", function.name);
    }
    FunctionDecl& first = isFirst ? function : **known;
    if (function.body && first.definition)
        fail(function.at, "'{}' is already defined with these parameters", function.name);
    if (function.body)
        first.definition = function.definition = &function;
}

void Checker::declareParameters(FunctionDecl& function) {
    bool afterDefault = false;
    for (VariableGroup* group : function.parameterSyntax) {
        VariableDecl& parameter = *group->variables[0];
        const Modifiers& modifiers = parameter.modifiers;
        parameter.type = &arrayOf(resolve(*group->type), parameter.dimensions, parameter.at);
        parameter.storage = Storage::Parameter;
        requireNoPackOffset(parameter);
        if (parameter.type->isVoid() || parameter.type->is(ObjectKind::String))
            fail(parameter.at, "a parameter cannot be of type {}", nameOf(*parameter.type));
        const bool isConstant = modifiers.has(Modifier::Uniform) ||
                                (modifiers.has(Modifier::Const) && !parameter.isInput());
        if (parameter.isOutput() && (isConstant || parameter.initializer))
            fail(parameter.at, "an output cannot be const or uniform, or have a default value");
        if (afterDefault && !parameter.initializer && parameter.semantic.empty())
            fail(parameter.at, "'{}' needs a default value, as the one before has", parameter.name);
        afterDefault |= parameter.initializer && !modifiers.has(Modifier::Uniform);
        checkInitializer(parameter);
        function.parameters.push_back(&parameter);
    }
}

void Checker::defineFunction(FunctionDecl& function) {
    if (!function.body)
        return;
    const Context outer = std::exchange(context_, {context_.prefix, &function});
    attempt([&] {
        scopes_.emplace_back();
        if (function.self)
            declare("this", function.at, {function.self});
        for (VariableDecl* parameter : function.parameters)
            declare(parameter->name, parameter->at, {parameter});
        statements(function.body->body);
    });
    context_ = outer;
    function.mayFallOff = !function.result.type->isVoid() && !alwaysLeaves(*function.body);
    function.sound = errors_.empty();
    module_.functions.push_back(&function);
}

} // namespace fxlab::hlsl
