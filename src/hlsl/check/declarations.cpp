#include "hlsl/check/checker.hpp"
#include "hlsl/check/signatures.hpp"
#include "hlsl/effects/technique.hpp"
#include "hlsl/limits.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

void checkPackOffsets(std::span<const VariableDecl* const> variables) {
    const auto isPlaced = [](const VariableDecl* each) { return each->packOffset.has_value(); };
    const bool anyIsPlaced = std::ranges::any_of(variables, isPlaced);
    for (const VariableDecl* variable : variables) {
        if (variable->isMalformed)
            continue;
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
        !isGlobal && modifiers.has(Modifier::Const) && variable.initializerSyntax;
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
    if (variable.storage == Storage::Local && !variable.initializerSyntax &&
        (modifiers.has(Modifier::Const) || variable.type->isPatch()))
        fail(variable.at, "'{}' needs an initial value", variable.name);
}

} // namespace

void Checker::checkFile() {
    declarations(module_.tree.declarations);
    recover([&] { module_.uniforms.addBuffer("$Globals", nullptr, globals_); });
}

void Checker::declarations(const std::vector<Declaration>& list) {
    for (const Declaration& declaration : list) {
        recover([&] {
            if (auto* const* group = std::get_if<VariableGroup*>(&declaration)) {
                variables(**group);
            } else if (auto* const* function = std::get_if<FunctionDecl*>(&declaration)) {
                declareFunction(**function, nullptr);
                defineFunction(**function);
            } else if (auto* const* constants = std::get_if<BufferDecl*>(&declaration)) {
                buffer(**constants);
            } else if (auto* const* space = std::get_if<NamespaceDecl*>(&declaration)) {
                enterNamespace((*space)->name, (*space)->range);
                declarations((*space)->members);
            } else {
                technique(*std::get<TechniqueDecl*>(declaration));
            }
        });
    }
}

void Checker::buffer(BufferDecl& buffer) {
    std::vector<const VariableDecl*> members;
    auto* const outer = std::exchange(bufferMembers_, &members);
    declarations(buffer.members);
    bufferMembers_ = outer;
    for (const RegisterSyntax& wanted : buffer.header.registers) {
        if (wanted.letter == '?')
            fail(wanted.at, "a constant buffer needs a register such as b0");
    }
    checkRegisters(buffer.header);
    checkPackOffsets(members);
    module_.uniforms.addBuffer(std::string(buffer.header.name), &buffer.header, members);
}

void Checker::technique(TechniqueDecl& technique) {
    for (PassDecl& pass : technique.passes)
        checkStates(pass.states);
    // It may name any shader or state block, so any error might make it seem wrong.
    if (errors_.empty())
        module_.techniques.push_back(readTechnique(technique, module_, log_));
}

void Checker::variables(VariableGroup& group, bool isLoopCounter) {
    const Type& base = resolve(*group.type);
    for (VariableDecl* each : group.variables) {
        Symbol symbol{each->spelling, each->at};
        // Within its own initialiser, a name still means what it did before.
        if (each->modifiers.has(Modifier::Typedef)) {
            symbol.type = each->type = &arrayOf(base, each->dimensions, each->at);
            symbol.isAlias = true;
        } else {
            recover([&] { variable(*each, *group.type, base); });
            symbol.variable = each;
            symbol.isLoopCounter = isLoopCounter;
        }
        recover([&] { declare(std::move(symbol)); });
    }
}

void Checker::variable(VariableDecl& variable, const TypeSyntax& syntax, const Type& base) {
    variable.serial = ++serial_;
    variable.name = qualify(variable.spelling);
    variable.storage = storageOf(variable, atFileLevel());
    Expr* value =
        variable.initializerSyntax ? checkInitializer(*variable.initializerSyntax) : nullptr;
    if (base.isVoid() && variable.isMalformed)
        throw AlreadyReported{};
    if (base.isVoid())
        fail(variable.at, "a variable cannot be void");
    const bool isUnsized = value && !variable.dimensions.empty() && !variable.dimensions[0];
    variable.type = isUnsized ? &unsizedArrayOf(base, variable, *value)
                              : &arrayOf(base, variable.dimensions, variable.at);
    if (variable.type->isError())
        throw AlreadyReported{};
    // With a bad initial value it still has its place in a buffer.
    recover([&] { initialize(variable, value); });
    if (!variable.isMalformed)
        checkModifiers(variable);
    checkAnnotationsAndStates(variable);
    if (variable.storage == Storage::Uniform)
        addUniform(variable, syntax);
    else
        requireNoPackOffset(variable);
    if (variable.storage == Storage::Static)
        module_.statics.push_back(&variable);
}

/// The type of `float a[] = value`.
const Type& Checker::unsizedArrayOf(const Type& base, const VariableDecl& variable,
                                    const Expr& value) {
    const Type& element = arrayOf(base, std::span(variable.dimensions).subspan(1), variable.at);
    if (element.hasErrors || value.kind == ExprKind::Error)
        throw AlreadyReported{};
    const uint64_t given = value.type ? value.type->components() : totalComponents(value.operands);
    const uint32_t each = element.components();
    if (each == 0 || given == 0 || given % each != 0 || given > limits::components)
        fail(variable.at, "{} values do not fill an array of {}", given, nameOf(element));
    return *module_.tree.add(makeArray(element, static_cast<uint32_t>(given / each), variable.at));
}

void Checker::checkRegisters(VariableDecl& variable) {
    for (RegisterSyntax& wanted : variable.registers) {
        if (!wanted.offset)
            continue;
        Expr* offset = check(*wanted.offset);
        numericTypeOf(offset);
        wrapInConversion(offset, *scalarType(Base::Int));
        const auto numbers = constant(*offset);
        const double index = numbers ? wanted.number + numbers->front() : -1;
        if (index < 0 || index > UINT16_MAX)
            fail(wanted.at, "this register's number is out of range");
        wanted.index = static_cast<uint32_t>(index);
    }
}

/// `value` is from checkInitializer, or null. One that fails is not kept, so nothing evaluates it.
void Checker::initialize(VariableDecl& variable, Expr* value) {
    if (!value)
        return;
    if (value->type)
        convert(value, *variable.type);
    else
        construct(*value, *variable.type);
    const bool isDefault =
        variable.storage == Storage::Uniform || variable.storage == Storage::Parameter;
    if (isDefault && !constant(*value))
        fail(value->at, "the default value of '{}' must be a constant; or make it static",
             variable.name);
    variable.initializer = value;
}

void Checker::checkAnnotationsAndStates(VariableDecl& variable) {
    if (!variable.annotations.empty()) {
        recover([&] {
            enterBlock(variable.range);
            for (VariableGroup* group : variable.annotations)
                variables(*group);
        });
    }
    const size_t failuresBefore = failures_;
    for (StateBlock& block : variable.states)
        checkStates(block);
    if (failures_ != failuresBefore || (variable.isMalformed && !variable.states.empty()))
        throw AlreadyReported{};
    const bool needsOneEach =
        variable.states.size() > 1 || (!variable.states.empty() && variable.type->isArray());
    if (needsOneEach && variable.states.size() != variable.type->components())
        fail(variable.at, "'{}' needs {} state blocks", variable.name, variable.type->components());
}

void Checker::checkStates(StateBlock& block) {
    const bool outer = std::exchange(context_.inStateBlock, true);
    for (StateEntry& entry : block) {
        for (ExprSyntax* syntax : entry.valueSyntax) {
            Expr& value = *entry.values.emplace_back(checkInitializer(*syntax));
            if (value.type)
                continue;
            const auto count =
                std::clamp<uint64_t>(totalComponents(value.operands), 1, limits::components);
            value.type = module_.tree.add(
                makeArray(*scalarType(Base::Float), static_cast<uint32_t>(count), value.at));
        }
        recover([&] {
            if (entry.isCall && !entry.name.starts_with("Set") && !entry.name.starts_with("OMSet"))
                fail(entry.at, "'{}' is not a function that sets a state", entry.name);
        });
    }
    context_.inStateBlock = outer;
}

void Checker::addUniform(VariableDecl& variable, const TypeSyntax& syntax) {
    checkRegisters(variable);
    if (variable.type->hasObjects)
        module_.uniforms.addResources(variable, log_);
    if (!bufferMembers_)
        requireNoPackOffset(variable);
    if (syntax.name == "ConstantBuffer" && !syntax.symbol && !syntax.definition)
        module_.uniforms.addBuffer(std::string(variable.name), &variable,
                                   std::array{&std::as_const(variable)});
    else if (variable.type->size[Packing::Registers] > 0)
        (bufferMembers_ ? *bufferMembers_ : globals_).push_back(&variable);
}

void Checker::checkAttributes(Attributes& attributes) {
    for (Attribute& attribute : attributes) {
        for (ExprSyntax* syntax : attribute.argumentSyntax) {
            const Expr& argument = *attribute.arguments.emplace_back(check(*syntax));
            recover([&] {
                if (const auto numbers =
                        typeOf(&argument).isNumeric() ? constant(argument) : std::nullopt)
                    attribute.numbers.push_back(numbers->front());
            });
        }
    }
}

} // namespace fxlab::hlsl
