#include "hlsl/ir/program.hpp"

#include <algorithm>

namespace fxlab::hlsl::ir {
namespace {

/// Whether it gives the same result wherever it stands, and does no harm where it is not needed.
bool isMovable(const Program& program, Id id) {
    const Instruction& instruction = program[id];
    const std::span<const Id> operands = program.operandsOf(id);
    const OpTraits traits = traitsOf(instruction.op);
    switch (instruction.op) {
    case Op::Input: return operands[0] == none;
    case Op::Load:
        return operands[1] == none && program[operands[0]].op == Op::Memory &&
               program.memories[program[operands[0]].immediate].kind == Memory::Kind::Constants;
    default: return traits.kind == OpKind::Arithmetic && !traits.has(OpTraits::Derivative);
    }
}

} // namespace

std::vector<Id> schedule(const Program& program, const std::vector<bool>& live) {
    std::vector<Id> order;
    std::vector<Id> place(live.size());      // Its own id, or that of the loop that it goes before.
    std::vector<Id> loopAround(live.size()); // The innermost.
    for (Id id = 1; id < live.size(); ++id) {
        const Id region = program[id].region;
        loopAround[id] = program[region].op == Op::Loop ? region : loopAround[region];
        if (!live[id] || isGlobal(program[id].op))
            continue;
        order.push_back(id);
        place[id] = id;
        if (!isMovable(program, id))
            continue;
        Id earliest = none;
        for (const Id operand : program.operandsOf(id))
            earliest = std::max(earliest, place[operand]);
        for (Id loop = loopAround[id]; loop != none && loop >= earliest; loop = loopAround[loop])
            place[id] = loop;
    }
    const auto rank = [&](Id id) { return std::pair(place[id], place[id] == id); };
    std::ranges::stable_sort(order, {}, rank);
    return order;
}

} // namespace fxlab::hlsl::ir
