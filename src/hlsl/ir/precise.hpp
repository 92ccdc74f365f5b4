#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// For a program from a strict Builder. Spreads Instruction::precise backwards to all that feeds a
/// precise value, as fxc does. The rest then gets the simplifications that the builder held back.
void propagatePrecise(Program& program);

} // namespace fxlab::hlsl::ir
