#include "shader/spirv_editor.hpp"

#include "shader/spirv_words.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace fxlab {
namespace {

/// The order of the sections before the types. Nothing for any other instruction.
std::optional<int> preambleSectionOf(spv::Op op) {
    switch (op) {
    case spv::OpCapability: return 0;
    case spv::OpExtension: return 1;
    case spv::OpExtInstImport: return 2;
    case spv::OpMemoryModel: return 3;
    case spv::OpEntryPoint: return 4;
    case spv::OpExecutionMode:
    case spv::OpExecutionModeId: return 5;
    case spv::OpString:
    case spv::OpSource:
    case spv::OpSourceContinued:
    case spv::OpSourceExtension:
    case spv::OpName:
    case spv::OpMemberName:
    case spv::OpModuleProcessed: return 6;
    case spv::OpDecorate:
    case spv::OpDecorateId:
    case spv::OpDecorateString:
    case spv::OpMemberDecorate:
    case spv::OpMemberDecorateString:
    case spv::OpDecorationGroup:
    case spv::OpGroupDecorate:
    case spv::OpGroupMemberDecorate: return 7;
    default: return std::nullopt;
    }
}

SpirvEditor::Operands literalOf(std::string_view text) {
    SpirvEditor::Operands words(text.size() / 4 + 1);
    std::memcpy(words.data(), text.data(), text.size());
    return words;
}

SpirvEditor::Operands joined(SpirvEditor::Operands first, const SpirvEditor::Operands& rest) {
    first.insert(first.end(), rest.begin(), rest.end());
    return first;
}

const SpirvInstruction* findEqual(const std::vector<SpirvInstruction>& list, spv::Op op,
                                  SpirvId type, const SpirvEditor::Operands& operands) {
    for (const SpirvInstruction& each : list)
        if (each.op == op && each.type == type && each.operands == operands)
            return &each;
    return nullptr;
}

SpirvInstruction& entryPointIn(std::vector<SpirvInstruction>& preamble) {
    return *std::find_if(preamble.begin(), preamble.end(),
                         [](const SpirvInstruction& each) { return each.op == spv::OpEntryPoint; });
}

} // namespace

SpirvEditor::SpirvEditor(std::span<const uint32_t> spirv)
    : header_(spirv.begin(), spirv.begin() + headerWords), bound_(spirv[idBoundWord]) {
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        bool hasResult = false;
        bool hasType = false;
        spv::HasResultAndType(op, &hasResult, &hasType);
        SpirvInstruction instruction{op,
                                     hasType ? words[1] : 0,
                                     hasResult ? words[1 + hasType] : 0,
                                     {words.begin() + 1 + hasType + hasResult, words.end()}};
        define(instruction);
        auto& section = op == spv::OpFunction || !code_.empty() ? code_
                        : preambleSectionOf(op)                 ? preamble_
                                                                : globals_;
        section.push_back(std::move(instruction));
    });
}

std::vector<uint32_t> SpirvEditor::words() const {
    std::vector<uint32_t> spirv = header_;
    spirv[idBoundWord] = bound_;
    for (const auto* section : {&preamble_, &globals_, &code_}) {
        for (const auto& [op, type, result, operands] : *section) {
            Operands ids = {type, result};
            std::erase(ids, 0U);
            addInstruction(spirv, op, joined(std::move(ids), operands));
        }
    }
    return spirv;
}

const SpirvInstruction& SpirvEditor::pointee(SpirvId pointer) const {
    return definition(definition(definition(pointer).type).operands[1]);
}

uint64_t SpirvEditor::bytesOf(const SpirvInstruction& type) const {
    const auto part = [&](size_t i) {
        return static_cast<double>(bytesOf(definition(type.operands[i])));
    };
    double bytes = 0;
    switch (type.op) {
    case spv::OpTypeInt:
    case spv::OpTypeFloat: return type.operands[0] / 8;
    case spv::OpTypeVector:
    case spv::OpTypeMatrix: bytes = part(0) * type.operands[1]; break;
    case spv::OpTypeArray: bytes = part(0) * numberOf(type.operands[1]).value_or(1); break;
    case spv::OpTypeStruct:
        for (size_t i = 0; i < type.operands.size(); ++i)
            bytes += part(i);
        break;
    default: return 4;
    }
    return static_cast<uint64_t>(std::min(bytes, 0x1p40));
}

std::optional<uint32_t> SpirvEditor::numberOf(SpirvId id) const {
    const SpirvInstruction& source = definition(id);
    if (source.op == spv::OpConstant || source.op == spv::OpSpecConstant)
        return source.operands[0];
    return std::nullopt;
}

std::optional<uint32_t> SpirvEditor::decoration(SpirvId id, spv::Decoration decoration) const {
    for (const SpirvInstruction& each : preamble_)
        if (each.op == spv::OpDecorate && each.operands[0] == id && each.operands[1] == decoration)
            return each.operands.size() > 2 ? each.operands[2] : 0;
    return std::nullopt;
}

std::optional<SpirvEditor::Operands> SpirvEditor::executionMode(spv::ExecutionMode mode) const {
    for (const SpirvInstruction& each : preamble_)
        if (each.op == spv::OpExecutionMode && each.operands[1] == mode)
            return Operands(each.operands.begin() + 2, each.operands.end());
    return std::nullopt;
}

std::vector<SpirvId> SpirvEditor::variables(spv::StorageClass storage) const {
    std::vector<SpirvId> found;
    for (const SpirvInstruction& each : globals_)
        if (each.op == spv::OpVariable && each.operands[0] == storage)
            found.push_back(each.result);
    return found;
}

SpirvId SpirvEditor::builtIn(spv::StorageClass storage, spv::BuiltIn builtIn) const {
    for (const SpirvId variable : variables(storage))
        if (decoration(variable, spv::DecorationBuiltIn) == builtIn)
            return variable;
    return 0;
}

void SpirvEditor::require(spv::Capability capability) {
    addToPreamble({.op = spv::OpCapability, .operands = {capability}});
}

void SpirvEditor::requireExtension(std::string_view name) {
    addToPreamble({.op = spv::OpExtension, .operands = literalOf(name)});
}

void SpirvEditor::addExecutionMode(spv::ExecutionMode mode, const Operands& operands) {
    addToPreamble({.op = spv::OpExecutionMode,
                   .operands = joined({entryPointIn(preamble_).operands[1], mode}, operands)});
}

void SpirvEditor::setExecutionMode(spv::ExecutionMode mode, const Operands& operands) {
    std::erase_if(preamble_, [&](const SpirvInstruction& each) {
        return each.op == spv::OpExecutionMode && each.operands[1] == mode;
    });
    addExecutionMode(mode, operands);
}

void SpirvEditor::decorate(SpirvId id, spv::Decoration decoration, const Operands& operands) {
    addToPreamble({.op = spv::OpDecorate, .operands = joined({id, decoration}, operands)});
}

void SpirvEditor::addToPreamble(SpirvInstruction instruction) {
    if (findEqual(preamble_, instruction.op, 0, instruction.operands))
        return;
    const auto later = std::find_if(preamble_.begin(), preamble_.end(), [&](const auto& each) {
        return preambleSectionOf(each.op) > preambleSectionOf(instruction.op);
    });
    define(instruction);
    preamble_.insert(later, std::move(instruction));
}

void SpirvEditor::define(const SpirvInstruction& instruction) {
    if (instruction.result != 0)
        definitions_[instruction.result] = instruction;
}

SpirvId SpirvEditor::addGlobal(spv::Op op, SpirvId type, const Operands& operands) {
    globals_.push_back({op, type, newId(), operands});
    define(globals_.back());
    return globals_.back().result;
}

SpirvId SpirvEditor::type(spv::Op op, const Operands& operands) {
    return constant(op, 0, operands);
}

SpirvId SpirvEditor::pointerType(spv::StorageClass storage, SpirvId pointee) {
    return type(spv::OpTypePointer, {storage, pointee});
}

SpirvId SpirvEditor::constant(spv::Op op, SpirvId type, const Operands& operands) {
    const SpirvInstruction* known = findEqual(globals_, op, type, operands);
    return known ? known->result : addGlobal(op, type, operands);
}

SpirvId SpirvEditor::real(float value) {
    return constant(spv::OpConstant, floatType(), {std::bit_cast<uint32_t>(value)});
}

SpirvId SpirvEditor::addBlockType(const Operands& members, uint32_t stride) {
    const SpirvId block = addGlobal(spv::OpTypeStruct, 0, members);
    decorate(block, spv::DecorationBlock);
    for (uint32_t i = 0; i < members.size(); ++i)
        addToPreamble({.op = spv::OpMemberDecorate,
                       .operands = {block, i, spv::DecorationOffset, i * stride}});
    return block;
}

SpirvId SpirvEditor::addVariable(spv::StorageClass storage, SpirvId pointee, SpirvId initializer) {
    const Operands operands = initializer == 0 ? Operands{storage} : Operands{storage, initializer};
    const SpirvId variable = addGlobal(spv::OpVariable, pointerType(storage, pointee), operands);
    constexpr uint32_t firstVersionToListAllVariables = 0x10400;
    if (header_[1] >= firstVersionToListAllVariables || storage == spv::StorageClassInput ||
        storage == spv::StorageClassOutput)
        entryPointIn(preamble_).operands.push_back(variable);
    return variable;
}

void SpirvEditor::retype(SpirvId variable, SpirvId pointee) {
    SpirvInstruction moved = definition(variable);
    moved.type = pointerType(static_cast<spv::StorageClass>(moved.operands[0]), pointee);
    // It must come after its new type.
    std::erase_if(globals_, [&](const SpirvInstruction& each) { return each.result == variable; });
    define(moved);
    globals_.push_back(std::move(moved));
}

void SpirvEditor::rewrite(const std::function<bool(const SpirvInstruction&)>& replace) {
    for (const SpirvInstruction& instruction : code_)
        if (!replace(instruction))
            rewritten_.push_back(instruction);
    code_ = std::exchange(rewritten_, {});
    code_.insert(code_.end(), newFunctions_.begin(), newFunctions_.end());
    newFunctions_.clear();
}

SpirvId SpirvEditor::addFunction(SpirvId returnType, const Operands& parameterTypes,
                                 const std::function<void(const Operands&)>& body) {
    std::swap(rewritten_, newFunctions_);
    const SpirvId signature = type(spv::OpTypeFunction, joined({returnType}, parameterTypes));
    const SpirvId function =
        value(spv::OpFunction, returnType, {spv::FunctionControlInlineMask, signature});
    Operands parameters;
    for (const SpirvId parameterType : parameterTypes)
        parameters.push_back(value(spv::OpFunctionParameter, parameterType, {}));
    value(spv::OpLabel, 0, {});
    body(parameters);
    emit({spv::OpFunctionEnd});
    std::swap(rewritten_, newFunctions_);
    return function;
}

void SpirvEditor::emit(SpirvInstruction instruction) {
    define(instruction);
    rewritten_.push_back(std::move(instruction));
}

SpirvId SpirvEditor::value(spv::Op op, SpirvId type, Operands operands, SpirvId result) {
    emit({op, type, result != 0 ? result : newId(), std::move(operands)});
    return rewritten_.back().result;
}

SpirvId SpirvEditor::extended(uint32_t instruction, SpirvId type, Operands operands) {
    const Operands name = literalOf("GLSL.std.450");
    if (!findEqual(preamble_, spv::OpExtInstImport, 0, name))
        addToPreamble({spv::OpExtInstImport, 0, newId(), name});
    operands.insert(operands.begin(),
                    {findEqual(preamble_, spv::OpExtInstImport, 0, name)->result, instruction});
    return value(spv::OpExtInst, type, std::move(operands));
}

} // namespace fxlab
