#include "shader/rewrite/rewrites.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <cmath>

namespace fxlab {

void keepSpecialValues(SpirvEditor& module) {
    const SpirvId real = module.floatType();
    module.rewrite([&](const SpirvInstruction& call) {
        if (call.op != spv::OpExtInst || call.type != real)
            return false;
        const uint32_t function = call.operands[1];
        if (function != GLSLstd450Log2 && function != GLSLstd450Pow && function != GLSLstd450Exp2 &&
            function != GLSLstd450Fract && function != GLSLstd450Cosh)
            return false;
        const SpirvId x = call.operands[2];
        SpirvId result = module.value(call.op, real, call.operands);
        const auto where = [&](SpirvId a, spv::Op test, float b, float value) {
            const SpirvId holds = module.value(test, module.boolType(), {a, module.real(b)});
            result = module.value(spv::OpSelect, real, {holds, module.real(value), result});
        };
        // An unordered comparison holds for NaN too.
        if (function == GLSLstd450Fract)
            where(module.extended(GLSLstd450FAbs, real, {x}), spv::OpFUnordEqual, INFINITY, NAN);
        else
            where(x, spv::OpFUnordLessThan,
                  function == GLSLstd450Log2 || function == GLSLstd450Pow ? 0 : -INFINITY, NAN);
        if (function == GLSLstd450Pow)
            where(call.operands[3], spv::OpFUnordLessThan, -INFINITY, NAN);
        if (function == GLSLstd450Log2)
            where(x, spv::OpFOrdEqual, 0, -INFINITY);
        module.value(spv::OpCopyObject, real, {result}, call.result);
        return true;
    });
}

} // namespace fxlab
