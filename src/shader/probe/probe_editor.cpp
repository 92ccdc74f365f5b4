#include "shader/probe/probe_editor.hpp"

#include "base/hash.hpp"
#include "shader/shader_loader.hpp"
#include "shader/spirv_words.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {

ProbeEditor::ProbeEditor(Program& program, CompiledStage& stage)
    : SpirvEditor(stage.spirv), program_(program), stage_(stage) {
    forEachInstruction(stage.spirv, [&](spv::Op op, Instruction words) {
        if (op == spv::OpEntryPoint)
            entry_ = words[2];
    });
}

void ProbeEditor::finish() {
    stage_.spirv = words();
    program_.hash = hashBytes(std::as_bytes(std::span(stage_.spirv)), program_.hash);
}

SpirvId ProbeEditor::functionOf(const Body& body) {
    return addFunction(type(spv::OpTypeVoid), {}, [&](const Operands&) {
        body();
        emit({spv::OpReturn});
    });
}

void ProbeEditor::atStart(const Body& body) {
    bool waiting = false;
    before(
        [&](const SpirvInstruction& each) {
            if (each.op == spv::OpFunction)
                waiting = each.result == entry_;
            // A function's variables must come first in its first block.
            constexpr std::array opening = {spv::OpFunction, spv::OpLabel, spv::OpVariable,
                                            spv::OpLine, spv::OpNoLine};
            return std::find(opening.begin(), opening.end(), each.op) == opening.end() &&
                   std::exchange(waiting, false);
        },
        body);
}

void ProbeEditor::atEnd(const Body& body) {
    bool inEntry = false;
    before(
        [&](const SpirvInstruction& each) {
            if (each.op == spv::OpFunction)
                inEntry = each.result == entry_;
            return inEntry && each.op == spv::OpReturn;
        },
        body);
}

// The code goes in a function of its own, so that its branches split no block that a phi names.
void ProbeEditor::before(const std::function<bool(const SpirvInstruction&)>& wanted,
                         const Body& body) {
    const SpirvId function = functionOf(body);
    rewrite([&](const SpirvInstruction& each) {
        if (wanted(each))
            call(function);
        return false;
    });
}

void ProbeEditor::when(SpirvId condition, const Body& body) {
    const SpirvId taken = newId();
    const SpirvId merge = newId();
    emit({spv::OpSelectionMerge, 0, 0, {merge, spv::SelectionControlMaskNone}});
    emit({spv::OpBranchConditional, 0, 0, {condition, taken, merge}});
    emit({spv::OpLabel, 0, taken});
    body();
    emit({spv::OpBranch, 0, 0, {merge}});
    emit({spv::OpLabel, 0, merge});
}

SpirvId ProbeEditor::element(SpirvId arrayPointer, SpirvId index) {
    const auto storage =
        static_cast<spv::StorageClass>(definition(definition(arrayPointer).type).operands[0]);
    return value(spv::OpAccessChain, pointerType(storage, pointee(arrayPointer).operands[0]),
                 {arrayPointer, index});
}

SpirvId ProbeEditor::bits(SpirvId scalar) {
    const SpirvId own = definition(scalar).type;
    if (own == boolType())
        return value(spv::OpSelect, uintType(), {scalar, number(1), number(0)});
    return own == uintType() ? scalar : value(spv::OpBitcast, uintType(), {scalar});
}

SpirvEditor::Operands ProbeEditor::components(SpirvId vector) {
    const SpirvInstruction& own = definition(definition(vector).type);
    if (own.op != spv::OpTypeVector)
        return {vector};
    Operands scalars;
    for (uint32_t i = 0; i < own.operands[1]; ++i)
        scalars.push_back(value(spv::OpCompositeExtract, own.operands[0], {vector, i}));
    return scalars;
}

SpirvId ProbeEditor::least(SpirvId a, SpirvId b) {
    return value(spv::OpSelect, uintType(), {test(spv::OpULessThan, a, b), a, b});
}

SpirvId ProbeEditor::arrayType(SpirvId item, uint32_t length) {
    // The module's own may have a stride, which an input or output must not.
    return addGlobal(spv::OpTypeArray, 0, {item, number(length)});
}

SpirvId ProbeEditor::input(spv::BuiltIn builtIn, SpirvId typeIfNew) {
    if (const SpirvId own = SpirvEditor::builtIn(spv::StorageClassInput, builtIn))
        return own;
    const SpirvId variable = addVariable(spv::StorageClassInput, typeIfNew);
    decorate(variable, spv::DecorationBuiltIn, {builtIn});
    if (stage_.stage == Stage::Pixel &&
        (builtIn == spv::BuiltInPrimitiveId || builtIn == spv::BuiltInSampleMask))
        decorate(variable, spv::DecorationFlat);
    return variable;
}

std::optional<std::pair<SpirvId, uint32_t>> ProbeEditor::outputMember(spv::BuiltIn builtIn) const {
    std::optional<std::pair<SpirvId, uint32_t>> found;
    forEachInstruction(stage_.spirv, [&](spv::Op op, Instruction words) {
        if (op != spv::OpMemberDecorate || words[3] != spv::DecorationBuiltIn ||
            words[4] != builtIn)
            return;
        for (const SpirvId variable : variables(spv::StorageClassOutput))
            if (pointee(variable).result == words[1])
                found = {variable, words[2]};
    });
    return found;
}

SpirvId ProbeEditor::outputPointer(spv::BuiltIn builtIn) {
    const auto member = outputMember(builtIn);
    if (!member)
        return SpirvEditor::builtIn(spv::StorageClassOutput, builtIn);
    const auto [block, position] = *member;
    return value(spv::OpAccessChain,
                 pointerType(spv::StorageClassOutput, pointee(block).operands[position]),
                 {block, number(position)});
}

SpirvId ProbeEditor::wordPointer(SpirvId word) {
    if (buffer_ == 0) {
        requireExtension("SPV_KHR_storage_buffer_storage_class");
        const SpirvId array = addGlobal(spv::OpTypeRuntimeArray, 0, {uintType()});
        decorate(array, spv::DecorationArrayStride, {sizeof(uint32_t)});
        buffer_ = addVariable(spv::StorageClassStorageBuffer, addBlockType({array}));
        const uint32_t binding = bindingAfter(program_.stages);
        decorate(buffer_, spv::DecorationDescriptorSet, {0});
        decorate(buffer_, spv::DecorationBinding, {binding});
        stage_.resources.push_back({.name = std::string(probeBufferName),
                                    .kind = ResourceKind::StorageBuffer,
                                    .binding = binding,
                                    .location = stage_.location});
    }
    return value(spv::OpAccessChain, pointerType(spv::StorageClassStorageBuffer, uintType()),
                 {buffer_, number(0), word});
}

void ProbeEditor::writeWords(SpirvId firstWord, const Operands& words) {
    for (uint32_t i = 0; i < words.size(); ++i)
        store(wordPointer(add(firstWord, number(i))), bits(words[i]));
}

SpirvId ProbeEditor::addToWord(uint32_t word, SpirvId amount) {
    return value(spv::OpAtomicIAdd, uintType(),
                 {wordPointer(number(word)), number(spv::ScopeDevice),
                  number(spv::MemorySemanticsMaskNone), amount});
}

SpirvId ProbeEditor::startOfRecord(SpirvId record, uint32_t wordsInRecord) {
    const SpirvId kept = least(record, readWord(FXLAB_WORD_OF(ProbeHeader, capacity)));
    return add(multiply(kept, number(wordsInRecord)), number(wordsIn<ProbeHeader>));
}

bool isEmit(const SpirvInstruction& instruction) {
    return instruction.op == spv::OpEmitVertex || instruction.op == spv::OpEmitStreamVertex;
}

CompiledStage emptyStage(Stage stage, const Location& location) {
    enum : uint8_t { Main = 1, Void, Signature, Label, Bound };
    constexpr uint32_t version = 0x10600;
    constexpr uint32_t mainAsWord = 'm' | 'a' << 8 | 'i' << 16 | 'n' << 24;
    const bool isPixel = stage == Stage::Pixel;
    std::vector<uint32_t> spirv = {spv::MagicNumber, version, 0, Bound, 0};
    addInstruction(spirv, spv::OpCapability,
                   {isPixel ? spv::CapabilityShader : spv::CapabilityGeometry});
    addInstruction(spirv, spv::OpMemoryModel,
                   {spv::AddressingModelLogical, spv::MemoryModelGLSL450});
    addInstruction(
        spirv, spv::OpEntryPoint,
        {isPixel ? spv::ExecutionModelFragment : spv::ExecutionModelGeometry, Main, mainAsWord, 0});
    if (isPixel)
        addInstruction(spirv, spv::OpExecutionMode, {Main, spv::ExecutionModeOriginUpperLeft});
    addInstruction(spirv, spv::OpTypeVoid, {Void});
    addInstruction(spirv, spv::OpTypeFunction, {Signature, Void});
    addInstruction(spirv, spv::OpFunction, {Void, Main, spv::FunctionControlMaskNone, Signature});
    addInstruction(spirv, spv::OpLabel, {Label});
    addInstruction(spirv, spv::OpReturn, {});
    addInstruction(spirv, spv::OpFunctionEnd, {});
    return {.stage = stage, .entry = "main", .location = location, .spirv = std::move(spirv)};
}

} // namespace fxlab
