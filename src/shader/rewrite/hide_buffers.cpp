#include "shader/rewrite/rewrites.hpp"

namespace fxlab {
namespace {

/// Which operand of an instruction may name a constant buffer to read from.
std::optional<size_t> sourceOperandOf(spv::Op op) {
    switch (op) {
    case spv::OpAccessChain:
    case spv::OpInBoundsAccessChain:
    case spv::OpLoad:
    case spv::OpCopyObject: return 0;
    case spv::OpCopyMemory: return 1;
    default: return std::nullopt;
    }
}

/// A square is 0 or 1 modulo 4, so its second bit is a zero that compilers do not see through.
SpirvId opaqueZero(SpirvEditor& module, SpirvId wordBuffer) {
    const SpirvId uint = module.uintType();
    const SpirvId pointer =
        module.value(spv::OpAccessChain, module.pointerType(spv::StorageClassUniform, uint),
                     {wordBuffer, module.number(0)});
    const SpirvId word = module.value(spv::OpLoad, uint, {pointer});
    return module.value(spv::OpBitwiseAnd, uint,
                        {module.value(spv::OpIMul, uint, {word, word}), module.number(2)});
}

} // namespace

void hideBuffers(SpirvEditor& module, const std::set<uint32_t>& bindings) {
    std::map<SpirvId, SpirvId> pointerTypeOf;
    uint32_t anyBinding = 0;
    for (const SpirvId variable : module.variables(spv::StorageClassUniform)) {
        const auto binding = module.decoration(variable, spv::DecorationBinding);
        if (!binding || !bindings.contains(*binding))
            continue;
        anyBinding = *binding;
        pointerTypeOf[variable] = module.definition(variable).type;
        module.retype(variable, module.type(spv::OpTypeArray,
                                            {module.pointee(variable).result, module.number(1)}));
    }
    if (pointerTypeOf.empty())
        return;
    module.require(spv::CapabilityUniformBufferArrayDynamicIndexing);
    // A second view of one buffer, which shows its first word.
    const SpirvId firstWord =
        module.addVariable(spv::StorageClassUniform, module.addBlockType({module.uintType()}));
    module.decorate(firstWord, spv::DecorationDescriptorSet, {0});
    module.decorate(firstWord, spv::DecorationBinding, {anyBinding});
    module.rewrite([&](const SpirvInstruction& instruction) {
        const auto at = sourceOperandOf(instruction.op);
        if (!at || !pointerTypeOf.contains(instruction.operands[*at]))
            return false;
        SpirvInstruction changed = instruction;
        SpirvId& source = changed.operands[*at];
        source = module.value(spv::OpAccessChain, pointerTypeOf[source],
                              {source, opaqueZero(module, firstWord)});
        module.emit(std::move(changed));
        return true;
    });
}

} // namespace fxlab
