#include "hlsl/ir/precise.hpp"

#include <bit>

namespace fxlab::hlsl::ir {
namespace {

/// What `x + 0`, `x - 0` or `x * 0` simplifies to; any other instruction itself.
Id withoutZeroOperand(const Program& program, Id id) {
    const Op op = program[id].op;
    if (op != Op::Add && op != Op::Subtract && op != Op::Multiply)
        return id;
    const std::span<const Id> operands = program.operandsOf(id);
    for (size_t side = op == Op::Subtract ? 1 : 0; side < 2; ++side) {
        const Instruction& operand = program[operands[side]];
        if (operand.op == Op::Constant && std::bit_cast<double>(operand.immediate) == 0)
            return operands[op == Op::Multiply ? side : 1 - side];
    }
    return id;
}

} // namespace

void propagatePrecise(Program& program) {
    std::vector<Id> roots;
    for (Id id = 1; id < program.instructions.size(); ++id) {
        if (program[id].precise)
            roots.push_back(id);
    }
    const std::vector<bool> precise = findDependencies(program, roots);

    std::vector<Id> replacement(precise.size());
    for (Id id = 1; id < precise.size(); ++id) {
        Instruction& instruction = program.instructions[id];
        instruction.precise = precise[id];
        for (Id& operand : std::span(program.operands)
                               .subspan(instruction.firstOperand, instruction.operandCount))
            operand = operand < id ? replacement[operand] : operand;
        replacement[id] = precise[id] ? id : withoutZeroOperand(program, id);
    }
    // A loop's phis name values that come after them.
    for (Id& operand : program.operands)
        operand = replacement[operand];
}

} // namespace fxlab::hlsl::ir
