#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// Moves code out of branches, so that every thread runs it, as fxc does by flattening them:
///
/// - A derivative is the difference between neighbouring pixels, so it is defined only where they
///   all run. Each one leaves the branches at which pixels may part, with what it is computed from.
///   The rest stays behind, to be skipped.
/// - A branch marked [flatten] keeps only its side effects. With none, it becomes selects.
///
/// If anything moves, the program is rebuilt from its live instructions, and `live` with it.
void flattenBranches(Program& program, std::vector<bool>& live);

/// The instructions that need derivatives where neighbouring pixels may not be running.
std::vector<Id> findUndefinedDerivatives(const Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::ir
