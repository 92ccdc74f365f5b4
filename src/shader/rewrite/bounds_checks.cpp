#include "shader/rewrite/rewrites.hpp"

namespace fxlab {
namespace {

/// How many operands of a memory instruction are ids, its pointer first; 0 for any other.
size_t idOperandsOf(spv::Op op) {
    switch (op) {
    case spv::OpLoad: return 1;
    case spv::OpStore: return 2;
    case spv::OpAtomicCompareExchange: return 6;
    case spv::OpAtomicExchange:
    case spv::OpAtomicIAdd:
    case spv::OpAtomicSMin:
    case spv::OpAtomicUMin:
    case spv::OpAtomicSMax:
    case spv::OpAtomicUMax:
    case spv::OpAtomicAnd:
    case spv::OpAtomicOr:
    case spv::OpAtomicXor: return 4;
    default: return 0;
    }
}

/// Whether it points to an element of a storage buffer that is one array with no fixed size.
bool isBufferElement(const SpirvEditor& module, const SpirvInstruction& chain) {
    if (chain.op != spv::OpAccessChain || chain.operands.size() != 3)
        return false;
    const SpirvInstruction& buffer = module.definition(chain.operands[0]);
    return buffer.op == spv::OpVariable && buffer.operands[0] == spv::StorageClassStorageBuffer &&
           module.definition(module.pointee(buffer.result).operands[0]).op ==
               spv::OpTypeRuntimeArray;
}

/// Moves the access into a function of its own, where it can have a branch without disturbing the
/// blocks around it.
void emitCheckedAccess(SpirvEditor& module, SpirvInstruction access, SpirvInstruction chain) {
    std::vector<SpirvId*> passed = {&chain.operands[2]};
    for (size_t i = 1; i < idOperandsOf(access.op); ++i)
        if (!module.numberOf(access.operands[i]))
            passed.push_back(&access.operands[i]);
    SpirvEditor::Operands arguments;
    SpirvEditor::Operands types;
    for (const SpirvId* id : passed) {
        arguments.push_back(*id);
        types.push_back(module.definition(*id).type);
    }
    const SpirvId type = access.type != 0 ? access.type : module.type(spv::OpTypeVoid);
    const SpirvId function = module.addFunction(type, types, [&](const auto& parameters) {
        for (size_t i = 0; i < passed.size(); ++i)
            *passed[i] = parameters[i];
        const SpirvId length =
            module.value(spv::OpArrayLength, module.uintType(), {chain.operands[0], 0});
        const SpirvId isInside =
            module.value(spv::OpULessThan, module.boolType(), {chain.operands[2], length});
        const SpirvId inside = module.newId();
        const SpirvId outside = module.newId();
        module.emit({.op = spv::OpSelectionMerge, .operands = {outside, 0}});
        module.emit({.op = spv::OpBranchConditional, .operands = {isInside, inside, outside}});
        module.value(spv::OpLabel, 0, {}, inside);
        access.operands[0] = module.value(chain.op, chain.type, chain.operands);
        if (access.type == 0) {
            module.emit(access);
            module.emit({spv::OpReturn});
            module.value(spv::OpLabel, 0, {}, outside);
            module.emit({spv::OpReturn});
            return;
        }
        module.emit({.op = spv::OpReturnValue,
                     .operands = {module.value(access.op, type, access.operands)}});
        module.value(spv::OpLabel, 0, {}, outside);
        module.emit(
            {.op = spv::OpReturnValue, .operands = {module.constant(spv::OpConstantNull, type)}});
    });
    arguments.insert(arguments.begin(), function);
    module.value(spv::OpFunctionCall, type, arguments, access.result);
}

} // namespace

void checkBufferBounds(SpirvEditor& module) {
    module.rewrite([&](const SpirvInstruction& access) {
        if (idOperandsOf(access.op) == 0 ||
            !isBufferElement(module, module.definition(access.operands[0])))
            return false;
        emitCheckedAccess(module, access, module.definition(access.operands[0]));
        return true;
    });
}

void checkMipLevels(SpirvEditor& module) {
    module.rewrite([&](const SpirvInstruction& fetch) {
        enum { Image, Coordinate, Mask, Level };
        if (fetch.op != spv::OpImageFetch || fetch.operands.size() <= Level ||
            !(fetch.operands[Mask] & spv::ImageOperandsLodMask) ||
            module.numberOf(fetch.operands[Level]) == 0U)
            return false;
        module.require(spv::CapabilityImageQuery);
        SpirvEditor::Operands operands = fetch.operands;
        const SpirvId levels =
            module.value(spv::OpImageQueryLevels, module.uintType(), {operands[Image]});
        const SpirvId exists =
            module.value(spv::OpULessThan, module.boolType(), {operands[Level], levels});
        const auto orElse = [&](SpirvId value, uint32_t otherwise) {
            const SpirvId type = module.definition(value).type;
            return module.value(
                spv::OpSelect, type,
                {exists, value, module.constant(spv::OpConstant, type, {otherwise})});
        };
        constexpr uint32_t farOutside = 1 << 20;
        const SpirvInstruction& type =
            module.definition(module.definition(operands[Coordinate]).type);
        if (type.op == spv::OpTypeVector) {
            const SpirvId x =
                module.value(spv::OpCompositeExtract, type.operands[0], {operands[Coordinate], 0});
            operands[Coordinate] = module.value(spv::OpCompositeInsert, type.result,
                                                {orElse(x, farOutside), operands[Coordinate], 0});
        } else {
            operands[Coordinate] = orElse(operands[Coordinate], farOutside);
        }
        operands[Level] = orElse(operands[Level], 0);
        module.value(fetch.op, fetch.type, operands, fetch.result);
        return true;
    });
}

} // namespace fxlab
