#include "shader/rewrite/rewrites.hpp"

#include <cstddef>

namespace fxlab {

SpirvId loadDrawConstant(SpirvEditor& module, size_t offset, SpirvId type) {
    constexpr spv::StorageClass storage = spv::StorageClassPushConstant;
    const SpirvId uint = module.uintType();
    const std::vector<SpirvId> declared = module.variables(storage);
    const SpirvId block =
        declared.empty()
            ? module.addVariable(storage, module.addBlockType(SpirvEditor::Operands(
                                              sizeof(DrawConstants) / sizeof(uint32_t), uint)))
            : declared.front();
    const SpirvId member = module.number(static_cast<uint32_t>(offset / sizeof(uint32_t)));
    const SpirvId word = module.value(
        spv::OpLoad, uint,
        {module.value(spv::OpAccessChain, module.pointerType(storage, uint), {block, member})});
    return type == uint ? word : module.value(spv::OpBitcast, type, {word});
}

bool offsetPrimitiveId(SpirvEditor& module, uint32_t patchesPerDraw) {
    const SpirvId input = module.builtIn(spv::StorageClassInput, spv::BuiltInPrimitiveId);
    if (input == 0)
        return false;
    module.rewrite([&](const SpirvInstruction& load) {
        if (load.op != spv::OpLoad || load.operands[0] != input)
            return false;
        // Newer lavapipe counts from the first vertex of the buffer, if there are no indices.
        const SpirvId uint = module.uintType();
        SpirvId id = module.value(load.op, load.type, load.operands);
        if (load.type != uint)
            id = module.value(spv::OpBitcast, uint, {id});
        module.value(spv::OpIAdd, load.type,
                     {module.value(spv::OpUMod, uint, {id, module.number(patchesPerDraw)}),
                      loadDrawConstant(module, offsetof(DrawConstants, firstPrimitive), load.type)},
                     load.result);
        return true;
    });
    return true;
}

bool clampLayerAndViewport(SpirvEditor& module) {
    const SpirvId layer = module.builtIn(spv::StorageClassOutput, spv::BuiltInLayer);
    const SpirvId viewport = module.builtIn(spv::StorageClassOutput, spv::BuiltInViewportIndex);
    if (layer == 0 && viewport == 0)
        return false;
    module.rewrite([&](const SpirvInstruction& store) {
        if (store.op != spv::OpStore ||
            (store.operands[0] != layer && store.operands[0] != viewport))
            return false;
        const SpirvId type = module.pointee(store.operands[0]).result;
        SpirvId index = module.constant(spv::OpConstant, type, {0});
        if (store.operands[0] == layer) {
            const SpirvId wanted = store.operands[1];
            const SpirvId exists = module.value(
                spv::OpULessThan, module.boolType(),
                {wanted, loadDrawConstant(module, offsetof(DrawConstants, layers), type)});
            index = module.value(spv::OpSelect, type, {exists, wanted, index});
        }
        module.emit({.op = spv::OpStore, .operands = {store.operands[0], index}});
        return true;
    });
    return layer != 0;
}

} // namespace fxlab
