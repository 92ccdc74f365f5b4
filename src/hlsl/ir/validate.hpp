#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// Checks the live instructions against the rules in program.hpp: nesting, scopes, and the number
/// and types of operands. A breach is the compiler's fault, so it throws std::logic_error.
void validate(const Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::ir
