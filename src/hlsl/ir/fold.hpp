#pragma once

#include "hlsl/ir/program.hpp"

/// Arithmetic on constants, with Direct3D's results. A double holds a value of any scalar type.
namespace fxlab::hlsl::ir {

/// Converts as a cast does: integers wrap, and floats saturate on their way to an integer.
double convertNumber(double value, Scalar from, Scalar to);

/// The 32 bits that stand for a value of any type but double, and back.
uint32_t wordOf(double value, Scalar type);
double numberFromWord(uint32_t word, Scalar type);

/// The result of an arithmetic instruction whose first operand has `type`, if it can be known.
std::optional<double> fold(Op op, Scalar type, std::span<const double> operands);

} // namespace fxlab::hlsl::ir
