#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// One instruction, such as "%7 = float mul %5, 2.0". Global operands are written in place.
std::string print(const Program& program, Id id);

/// The declarations and the live instructions, in the order in which they run. A comment gives the
/// source line wherever that changes.
std::string print(const Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::ir
