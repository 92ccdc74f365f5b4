#include "shader/rewrite/short_strips.hpp"

#include "shader/spirv_editor.hpp"

#include <algorithm>

namespace fxlab {
namespace {

constexpr uint32_t spareVertices = 2;

bool mayEndManyStrips(const SpirvEditor& module, uint32_t vertices) {
    const auto count = [&](spv::Op op) {
        return std::ranges::count(module.code(), op, &SpirvInstruction::op);
    };
    const auto cuts = count(spv::OpEndPrimitive);
    return !module.executionMode(spv::ExecutionModeOutputPoints) && cuts > 0 &&
           (cuts + spareVertices >= vertices || count(spv::OpLoopMerge) > 0 ||
            count(spv::OpFunctionCall) > 0);
}

/// A function that emits a vertex, unless `most` have been.
SpirvId addCountedEmit(SpirvEditor& module, SpirvId counter, uint32_t most) {
    return module.addFunction(module.type(spv::OpTypeVoid), {}, [&](const auto&) {
        const SpirvId count = module.value(spv::OpLoad, module.uintType(), {counter});
        const SpirvId next =
            module.value(spv::OpIAdd, module.uintType(), {count, module.number(1)});
        module.emit({.op = spv::OpStore, .operands = {counter, next}});
        const SpirvId fits =
            module.value(spv::OpULessThan, module.boolType(), {count, module.number(most)});
        const SpirvId emitting = module.newId();
        const SpirvId done = module.newId();
        module.emit({.op = spv::OpSelectionMerge, .operands = {done, 0}});
        module.emit({.op = spv::OpBranchConditional, .operands = {fits, emitting, done}});
        module.value(spv::OpLabel, 0, {}, emitting);
        module.emit({spv::OpEmitVertex});
        module.emit({.op = spv::OpBranch, .operands = {done}});
        module.value(spv::OpLabel, 0, {}, done);
        module.emit({spv::OpReturn});
    });
}

} // namespace

void makeRoomForShortStrips(std::vector<uint32_t>& geometryStage) {
    constexpr uint32_t mostVertices = 1024;
    SpirvEditor module(geometryStage);
    const auto declared = module.executionMode(spv::ExecutionModeOutputVertices);
    if (!declared || declared->front() + spareVertices > mostVertices ||
        !mayEndManyStrips(module, declared->front()))
        return;
    const SpirvId zero = module.number(0);
    const SpirvId counter = module.addVariable(spv::StorageClassPrivate, module.uintType());
    SpirvId countedEmit = 0;
    module.rewrite([&](const SpirvInstruction& instruction) {
        if (instruction.op != spv::OpEmitVertex)
            return false;
        if (countedEmit == 0)
            countedEmit = addCountedEmit(module, counter, declared->front());
        module.value(spv::OpFunctionCall, module.type(spv::OpTypeVoid), {countedEmit});
        return true;
    });

    // The editor changes neither a mode nor a variable's initialiser.
    constexpr size_t headerWords = 5;
    std::vector<uint32_t> words = module.words();
    for (size_t at = headerWords; at < words.size(); at += words[at] >> spv::WordCountShift) {
        const uint32_t op = words[at] & spv::OpCodeMask;
        if (op == spv::OpExecutionMode && words[at + 2] == spv::ExecutionModeOutputVertices)
            words[at + 3] += spareVertices;
        if (op == spv::OpVariable && words[at + 2] == counter) {
            words[at] += 1U << spv::WordCountShift;
            words.insert(words.begin() + static_cast<ptrdiff_t>(at) + 4, zero);
        }
    }
    geometryStage = std::move(words);
}

} // namespace fxlab
