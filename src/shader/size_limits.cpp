#include "shader/size_limits.hpp"

#include "hlsl/limits.hpp"
#include "shader/spirv_editor.hpp"

#include <map>
#include <utility>

namespace fxlab {
namespace {

struct FunctionSize {
    uint64_t instructions = 0;
    std::vector<SpirvId> calls; ///< Those that are not yet counted in.
};

/// Vulkan allows no recursion, so this ends.
uint64_t inlinedSizeOf(std::map<SpirvId, FunctionSize>& functions, SpirvId id, uint32_t depth,
                       const Location& file) {
    if (depth > hlsl::limits::nesting)
        fail(file, "calls nest more than {} deep", hlsl::limits::nesting);
    FunctionSize& function = functions[id];
    for (const SpirvId callee : std::exchange(function.calls, {}))
        function.instructions += inlinedSizeOf(functions, callee, depth + 1, file);
    if (function.instructions > hlsl::limits::instructions)
        fail(file, "the shader grows past {} instructions once its calls are written out",
             hlsl::limits::instructions);
    return function.instructions;
}

} // namespace

void requireSizeLimits(std::span<const uint32_t> spirv, const Location& file) {
    const SpirvEditor module(spirv);
    const auto requireSmall = [&](SpirvId variable) {
        if (module.bytesOf(module.pointee(variable)) / 4 > hlsl::limits::components)
            fail(file, "a variable may hold at most {} scalars", hlsl::limits::components);
    };
    for (const SpirvId variable : module.variables(spv::StorageClassPrivate))
        requireSmall(variable);
    std::map<SpirvId, FunctionSize> functions;
    SpirvId current = 0;
    for (const SpirvInstruction& instruction : module.code()) {
        if (instruction.op == spv::OpFunction)
            current = instruction.result;
        else if (instruction.op == spv::OpFunctionCall)
            functions[current].calls.push_back(instruction.operands[0]);
        else if (instruction.op == spv::OpVariable)
            requireSmall(instruction.result);
        ++functions[current].instructions;
    }
    for (const auto& [id, function] : functions)
        inlinedSizeOf(functions, id, 0, file);
}

} // namespace fxlab
