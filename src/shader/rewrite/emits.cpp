#include "shader/rewrite/rewrites.hpp"

#include <algorithm>

namespace fxlab {
namespace {

constexpr uint32_t spareVertices = 2;

int64_t countIn(const SpirvEditor& module, spv::Op op) {
    return std::ranges::count(module.code(), op, &SpirvInstruction::op);
}

bool mayEndManyStrips(const SpirvEditor& module, uint32_t vertices) {
    const int64_t cuts = countIn(module, spv::OpEndPrimitive);
    return !module.executionMode(spv::ExecutionModeOutputPoints) && cuts > 0 &&
           (cuts + spareVertices >= vertices || countIn(module, spv::OpLoopMerge) > 0 ||
            countIn(module, spv::OpFunctionCall) > 0);
}

/// A function that emits a vertex if what `condition` computes holds.
SpirvId addConditionalEmit(SpirvEditor& module, const std::function<SpirvId()>& condition) {
    return module.addFunction(module.type(spv::OpTypeVoid), {}, [&](const auto&) {
        const SpirvId holds = condition();
        const SpirvId emitting = module.newId();
        const SpirvId done = module.newId();
        module.emit({.op = spv::OpSelectionMerge, .operands = {done, 0}});
        module.emit({.op = spv::OpBranchConditional, .operands = {holds, emitting, done}});
        module.value(spv::OpLabel, 0, {}, emitting);
        module.emit({spv::OpEmitVertex});
        module.emit({.op = spv::OpBranch, .operands = {done}});
        module.value(spv::OpLabel, 0, {}, done);
        module.emit({spv::OpReturn});
    });
}

} // namespace

void makeRoomForShortStrips(SpirvEditor& module) {
    constexpr uint32_t mostVertices = 1024;
    const uint32_t declared = module.executionMode(spv::ExecutionModeOutputVertices)
                                  .value_or(SpirvEditor::Operands{1})
                                  .front();
    if (declared + spareVertices > mostVertices || !mayEndManyStrips(module, declared))
        return;
    module.setExecutionMode(spv::ExecutionModeOutputVertices, {declared + spareVertices});
    const SpirvId uint = module.uintType();
    const SpirvId counter = module.addVariable(spv::StorageClassPrivate, uint, module.number(0));
    const auto fits = [&] {
        const SpirvId count = module.value(spv::OpLoad, uint, {counter});
        module.emit(
            {.op = spv::OpStore,
             .operands = {counter, module.value(spv::OpIAdd, uint, {count, module.number(1)})}});
        return module.value(spv::OpULessThan, module.boolType(), {count, module.number(declared)});
    };
    SpirvId countedEmit = 0;
    module.rewrite([&](const SpirvInstruction& instruction) {
        if (instruction.op != spv::OpEmitVertex)
            return false;
        if (countedEmit == 0)
            countedEmit = addConditionalEmit(module, fits);
        module.value(spv::OpFunctionCall, module.type(spv::OpTypeVoid), {countedEmit});
        return true;
    });
}

bool addUnreachedEmit(SpirvEditor& module) {
    if (countIn(module, spv::OpEmitVertex) > 0)
        return false;
    const auto never = [&] {
        const SpirvId layers =
            loadDrawConstant(module, offsetof(DrawConstants, layers), module.uintType());
        return module.value(spv::OpIEqual, module.boolType(), {layers, module.number(0)});
    };
    module.rewrite([&](const SpirvInstruction& instruction) {
        if (instruction.op == spv::OpReturn)
            module.value(spv::OpFunctionCall, module.type(spv::OpTypeVoid),
                         {addConditionalEmit(module, never)});
        return false;
    });
    return true;
}

} // namespace fxlab
