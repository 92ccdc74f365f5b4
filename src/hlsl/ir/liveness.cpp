#include "hlsl/ir/program.hpp"

#include <unordered_map>

namespace fxlab::hlsl::ir {
namespace {

bool isVisibleEffect(const Program& program, Id id) {
    const Instruction& instruction = program[id];
    if (instruction.op == Op::Output) {
        const Varying& output = program.outputs[instruction.immediate / 4];
        return (output.wanted >> instruction.immediate % 4 & 1) != 0;
    }
    if (instruction.op == Op::Store)
        return program[program.operandsOf(id)[0]].op == Op::Resource;
    return traitsOf(instruction.op).has(OpTraits::Effect);
}

/// What an instruction matters to, though that does not name it: a store matters to its memory,
/// and the parts of a construct to its head.
Id ownerOf(const Program& program, Id id) {
    switch (program[id].op) {
    case Op::Store: return program.operandsOf(id)[0];
    case Op::Exit: return program[id].region;
    case Op::Else:
    case Op::EndIf:
    case Op::EndLoop: return static_cast<Id>(program[id].immediate);
    default: return none;
    }
}

} // namespace

std::vector<bool> findDependencies(const Program& program, std::span<const Id> roots) {
    std::vector<bool> live(program.instructions.size());
    std::vector<Id> pending;
    const auto keep = [&](Id id) {
        if (id != none && !live[id]) {
            live[id] = true;
            pending.push_back(id);
        }
    };

    std::unordered_multimap<Id, Id> parts;
    for (Id id = 1; id < live.size(); ++id) {
        if (const Id owner = ownerOf(program, id))
            parts.emplace(owner, id);
    }
    for (const Id root : roots)
        keep(root);
    while (!pending.empty()) {
        const Id id = pending.back();
        const Instruction& instruction = program[id];
        pending.pop_back();
        keep(instruction.region);
        for (const Id operand : program.operandsOf(id))
            keep(operand);
        if (instruction.op == Op::Phi || instruction.op == Op::Else)
            keep(static_cast<Id>(instruction.immediate));
        if (instruction.op == Op::Memory || instruction.op == Op::If ||
            instruction.op == Op::Loop) {
            for (auto [part, end] = parts.equal_range(id); part != end; ++part)
                keep(part->second);
        }
    }
    return live;
}

std::vector<Id> findEffects(const Program& program) {
    std::vector<Id> effects;
    for (Id id = 1; id < program.instructions.size(); ++id) {
        if (isVisibleEffect(program, id))
            effects.push_back(id);
    }
    return effects;
}

std::vector<bool> findLive(const Program& program) {
    return findDependencies(program, findEffects(program));
}

} // namespace fxlab::hlsl::ir
