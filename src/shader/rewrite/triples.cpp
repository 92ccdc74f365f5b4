#include "shader/rewrite/rewrites.hpp"

#include <spirv/unified1/GLSL.std.450.h>

namespace fxlab {

void fetchTriplesByComponent(SpirvEditor& module, uint32_t binding) {
    const SpirvId uint = module.uintType();
    const SpirvId three = module.number(3);
    module.rewrite([&](const SpirvInstruction& use) {
        if (use.op != spv::OpImageFetch && use.op != spv::OpImageQuerySize)
            return false;
        const SpirvInstruction& image = module.definition(use.operands[0]);
        if (image.op != spv::OpLoad ||
            module.decoration(image.operands[0], spv::DecorationBinding) != binding)
            return false;
        if (use.op == spv::OpImageQuerySize) {
            module.value(spv::OpUDiv, use.type,
                         {module.value(use.op, use.type, use.operands), three}, use.result);
            return true;
        }
        // A huge index must stay out of range, and not wrap round.
        const SpirvId index =
            module.extended(GLSLstd450UMin, uint, {use.operands[1], module.number(1 << 28)});
        const SpirvId first = module.value(spv::OpIMul, uint, {index, three});
        const auto fetch = [&](uint32_t i) {
            return module.value(
                use.op, use.type,
                {image.result, module.value(spv::OpIAdd, uint, {first, module.number(i)})});
        };
        const SpirvId xy =
            module.value(spv::OpVectorShuffle, use.type, {fetch(0), fetch(1), 0, 4, 2, 3});
        module.value(spv::OpVectorShuffle, use.type, {xy, fetch(2), 0, 1, 4, 3}, use.result);
        return true;
    });
}

} // namespace fxlab
