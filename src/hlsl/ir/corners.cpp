#include "hlsl/ir/corners.hpp"

#include "hlsl/ir/fold.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab::hlsl::ir {
namespace {

/// What every input of a control point is given: numbers that no chance sum of others makes.
constexpr std::array marks = {101.0, 1009.0, 10007.0, 100003.0};

/// Runs the plain arithmetic for one corner. What depends on anything else is NaN.
std::vector<double> valuesAt(const Program& program, uint8_t corner) {
    std::vector<double> values(program.instructions.size(), NAN);
    for (Id id = 1; id < values.size(); ++id) {
        const Instruction& instruction = program[id];
        const auto operands = program.operandsOf(id);
        if (instruction.op == Op::Constant) {
            values[id] = std::bit_cast<double>(instruction.immediate);
        } else if (instruction.op == Op::Add || instruction.op == Op::Subtract ||
                   instruction.op == Op::Multiply) {
            const std::array sides = {values[operands[0]], values[operands[1]]};
            values[id] = fold(instruction.op, Scalar::Double, sides).value_or(NAN);
        } else if (instruction.op == Op::Input) {
            const double point = values[operands[0]];
            if (program.inputs[instruction.immediate / 4].builtIn == BuiltIn::DomainLocation)
                values[id] = corner >> instruction.immediate % 4 & 1;
            else if (point >= 0 && point < marks.size())
                values[id] = marks[static_cast<size_t>(point)];
        }
    }
    return values;
}

} // namespace

std::optional<std::array<uint8_t, 4>> findCorners(const Program& domain) {
    if (domain.modes.domain != Domain::Quad || domain.modes.inputVertices != 4)
        return {};
    const std::array values = {valuesAt(domain, 0), valuesAt(domain, 1), valuesAt(domain, 2),
                               valuesAt(domain, 3)};
    // The first value that is another control point's mark at each corner is the blend.
    for (Id id = 1; id < domain.instructions.size(); ++id) {
        const std::array found = {values[0][id], values[1][id], values[2][id], values[3][id]};
        if (!std::ranges::is_permutation(marks, found))
            continue;
        std::array<uint8_t, 4> corners{};
        for (size_t point = 0; point < marks.size(); ++point)
            corners[point] =
                static_cast<uint8_t>(std::ranges::find(found, marks[point]) - found.begin());
        return corners;
    }
    return {};
}

} // namespace fxlab::hlsl::ir
