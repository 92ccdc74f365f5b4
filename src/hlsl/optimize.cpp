#include "hlsl/compiler.hpp"

#include <spirv-tools/optimizer.hpp>

namespace fxlab::hlsl {

std::vector<uint32_t> optimize(const CompiledStage& stage) {
    std::string complaint;
    spvtools::Optimizer optimizer(SPV_ENV_VULKAN_1_3);
    optimizer.SetMessageConsumer([&](spv_message_level_t, const char*, const spv_position_t&,
                                     const char* text) { complaint += text; });
    // The writer's code is already legal, inlined, folded and pruned. These passes take out what it
    // leaves behind, and keep the interface, on which linking relies.
    optimizer.RegisterPass(spvtools::CreateBlockMergePass())
        .RegisterPass(spvtools::CreateEliminateDeadConstantPass())
        .RegisterPass(spvtools::CreateCompactIdsPass());
    spvtools::OptimizerOptions options;
    options.set_run_validator(true);
    std::vector<uint32_t> result;
    if (!optimizer.Run(stage.spirv.data(), stage.spirv.size(), &result, options))
        fail(stage.location, "the SPIR-V for '{}' is not valid: {}", stage.entry, complaint);
    return result;
}

} // namespace fxlab::hlsl
