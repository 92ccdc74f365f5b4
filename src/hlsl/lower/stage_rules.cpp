#include "hlsl/lower/stage_rules.hpp"

#include <set>

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

std::string_view whyMisplaced(const ir::Program& program, Id id) {
    const ir::Instruction& instruction = program[id];
    const Op op = instruction.op;
    if (program.stage != Stage::Pixel) {
        if (op == Op::Sample && ir::usesDerivatives(program, id))
            return "only a pixel shader can choose a mip level by itself; use SampleLevel, "
                   "SampleCmpLevelZero or tex2Dlod";
        if (ir::usesDerivatives(program, id))
            return "only a pixel shader has derivatives";
        if (op == Op::Discard)
            return "only a pixel shader can discard";
        if (ir::kindOf(op) == ir::OpKind::Input && op != Op::Input)
            return "only a pixel shader can interpolate";
    }
    if (program.stage != Stage::Compute) {
        if (op == Op::Barrier && instruction.immediate != ir::DeviceMemory)
            return "only a compute shader has a thread group";
        if (op == Op::Memory &&
            program.memories[instruction.immediate].kind == ir::Memory::Kind::Shared)
            return "only a compute shader has groupshared memory";
    }
    return {};
}

void checkStageRules(const ir::Program& program, const std::vector<bool>& live,
                     const Position& entry) {
    constexpr uint32_t maxSharedBytes = 32768;
    uint64_t sharedBytes = 0;
    for (Id id = 1; id < live.size(); ++id) {
        if (!live[id])
            continue;
        const bool isMemory = program[id].op == Op::Memory;
        if (const std::string_view why = whyMisplaced(program, id); !why.empty())
            fail(isMemory ? entry : program.positionOf(id), "{}", why);
        if (isMemory && program.memories[program[id].immediate].kind == ir::Memory::Kind::Shared)
            sharedBytes += uint64_t{program.memories[program[id].immediate].words} * 4;
    }
    if (sharedBytes > maxSharedBytes)
        fail(entry, "groupshared variables take {} bytes, and the limit is {}", sharedBytes,
             maxSharedBytes);
}

std::vector<Id> findUnsetReads(const ir::Program& program, const std::vector<bool>& live) {
    std::vector<Id> reads;
    for (Id id = 1; id < live.size(); ++id) {
        const Op op = program[id].op;
        // These only carry a value along, perhaps on a path that is never taken.
        const bool carries = op == Op::Select || op == Op::Phi || op == Op::LoopPhi ||
                             op == Op::Store || op == Op::Output;
        if (!live[id] || carries)
            continue;
        for (const Id operand : program.operandsOf(id)) {
            // Directly within a loop, a use sees the value from before it the first time round.
            const bool isFirstTime =
                program[operand].op == Op::LoopPhi && program[operand].region == program[id].region;
            const Id value = isFirstTime ? program.operandsOf(operand)[0] : operand;
            if (program[value].op == Op::Unset)
                reads.push_back(value);
        }
    }
    return reads;
}

void settleSamplers(ir::Program& program, const std::vector<bool>& live) {
    std::set<Id> textures;
    for (const ir::ImageOperand role : {ir::Image, ir::Sampler}) {
        for (Id id = 1; id < live.size(); ++id) {
            if (!live[id] || ir::kindOf(program[id].op) != ir::OpKind::Image)
                continue;
            const Id used = program.operandsOf(id)[role];
            if (role == ir::Image)
                textures.insert(used);
            else if (textures.contains(used))
                fail(program.positionOf(id),
                     "one sampler cannot serve both tex2D and a texture's methods");
            else if (used != ir::none)
                program.resources[program[used].immediate].resource.kind = ResourceKind::Sampler;
        }
    }
}

} // namespace fxlab::hlsl
