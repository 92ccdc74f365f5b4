#include "hlsl/ir/patch_id.hpp"

#include <algorithm>
#include <bit>

namespace fxlab::hlsl::ir {
namespace {

Id appendTo(Program& program, Instruction instruction, std::initializer_list<Id> operands = {}) {
    instruction.firstOperand = static_cast<uint32_t>(program.operands.size());
    instruction.operandCount = static_cast<uint8_t>(operands.size());
    program.operands.insert(program.operands.end(), operands);
    program.instructions.push_back(instruction);
    return static_cast<Id>(program.instructions.size() - 1);
}

size_t primitiveIdIn(const std::vector<Varying>& inputs) {
    return std::ranges::find(inputs, BuiltIn::PrimitiveId, &Varying::builtIn) - inputs.begin();
}

} // namespace

void passPatchId(Program& domain, Program& next) {
    const size_t wanted = primitiveIdIn(next.inputs);
    if (wanted == next.inputs.size())
        return;
    Varying& input = next.inputs[wanted];
    const size_t own = primitiveIdIn(domain.inputs);
    if (own == domain.inputs.size())
        domain.inputs.push_back({input.element, BuiltIn::PrimitiveId});

    input.builtIn = BuiltIn::None;
    input.element.semantic = "SV_PATCHID"; // No shader can write it.
    const Id id = appendTo(domain, {.op = Op::Input, .immediate = 4 * own}, {none});
    appendTo(domain, {.op = Op::Output, .immediate = 4 * domain.outputs.size()}, {none, id});
    domain.outputs.push_back({input.element});
    if (next.stage != Stage::Geometry)
        return;

    input.vertices = next.modes.inputVertices;
    const Id firstVertex = appendTo(next, {.immediate = std::bit_cast<uint64_t>(0.0)});
    for (const Instruction& instruction : next.instructions) {
        if (instruction.op == Op::Input && instruction.immediate == 4 * wanted)
            next.operands[instruction.firstOperand] = firstVertex;
    }
}

} // namespace fxlab::hlsl::ir
