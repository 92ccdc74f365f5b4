#include "hlsl/ir/divergence.hpp"

#include <algorithm>

namespace fxlab::hlsl::ir {
namespace {

bool differsByItself(const Program& program, Id id) {
    const Instruction& instruction = program[id];
    if (kindOf(instruction.op) != OpKind::Input)
        return readsWritableMemory(program, id);
    const Varying& input = program.inputs[instruction.immediate / 4];
    if (input.builtIn == BuiltIn::SampleIndex || input.builtIn == BuiltIn::Coverage)
        return true;
    return !input.interpolation.flat && input.builtIn != BuiltIn::FrontFacing;
}

} // namespace

bool readsWritableMemory(const Program& program, Id id) {
    const Op op = program[id].op;
    if (op != Op::Load && op != Op::Fetch)
        return op == Op::Atomic || op == Op::Count;
    const Instruction& source = program[program.operandsOf(id)[0]];
    if (source.op == Op::Memory) {
        const Memory::Kind kind = program.memories[source.immediate].kind;
        return kind == Memory::Kind::Local || kind == Memory::Kind::Shared;
    }
    const ResourceKind kind = program.resources[source.immediate].resource.kind;
    return kind == ResourceKind::StorageBuffer || kind == ResourceKind::StorageTexture ||
           kind == ResourceKind::StorageTypedBuffer;
}

std::vector<bool> findDivergent(const Program& program, const std::vector<bool>& live) {
    std::vector<bool> divergent(live.size());
    // A loop hands values backwards, so one sweep is not enough.
    for (bool changed = true; std::exchange(changed, false);) {
        for (Id id = 1; id < live.size(); ++id) {
            if (!live[id] || divergent[id])
                continue;
            const Instruction& instruction = program[id];
            const bool followsHead = instruction.op == Op::Phi || instruction.op == Op::Else;
            if (!differsByItself(program, id) &&
                !(followsHead && divergent[instruction.immediate]) &&
                std::ranges::none_of(program.operandsOf(id), [&](Id x) { return divergent[x]; }))
                continue;
            changed = true;
            divergent[id] = true;
            if (instruction.op == Op::Exit)
                divergent[instruction.region] = true;
        }
    }
    return divergent;
}

Id divergentRegionOf(const Program& program, const std::vector<bool>& divergent, Id id) {
    Id outermost = none;
    for (Id region = program[id].region; region != none; region = program[region].region)
        outermost = divergent[region] ? region : outermost;
    return outermost;
}

} // namespace fxlab::hlsl::ir
