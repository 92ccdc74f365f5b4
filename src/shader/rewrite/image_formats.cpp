#include "shader/rewrite/rewrites.hpp"

#include <algorithm>

namespace fxlab {
namespace {

/// Whether the variable, or an image loaded from it, goes anywhere that has a type of its own.
bool escapes(const SpirvEditor& module, SpirvId variable) {
    const auto isImage = [&](SpirvId id) {
        const SpirvInstruction& source = module.definition(id);
        return id == variable || (source.op == spv::OpLoad && source.operands[0] == variable);
    };
    return std::any_of(module.code().begin(), module.code().end(), [&](const auto& each) {
        return (each.op == spv::OpFunctionCall || each.op == spv::OpCopyObject ||
                each.op == spv::OpPhi || each.op == spv::OpSelect) &&
               std::any_of(each.operands.begin(), each.operands.end(), isImage);
    });
}

} // namespace

void declareImageFormats(SpirvEditor& module, const std::map<uint32_t, spv::ImageFormat>& formats) {
    constexpr size_t formatOperand = 6;
    std::map<SpirvId, SpirvId> typeOfVariable;
    for (const SpirvId variable : module.variables(spv::StorageClassUniformConstant)) {
        const auto format =
            formats.find(module.decoration(variable, spv::DecorationBinding).value_or(~0U));
        SpirvInstruction image = module.pointee(variable);
        if (format == formats.end() || image.op != spv::OpTypeImage ||
            image.operands[formatOperand] == format->second || escapes(module, variable))
            continue;
        image.operands[formatOperand] = format->second;
        module.retype(variable, typeOfVariable[variable] = module.type(image.op, image.operands));
    }
    if (typeOfVariable.empty())
        return;
    module.require(spv::CapabilityStorageImageExtendedFormats);
    module.rewrite([&](const SpirvInstruction& load) {
        if (load.op != spv::OpLoad || !typeOfVariable.contains(load.operands[0]))
            return false;
        module.value(load.op, typeOfVariable[load.operands[0]], load.operands, load.result);
        return true;
    });
}

} // namespace fxlab
