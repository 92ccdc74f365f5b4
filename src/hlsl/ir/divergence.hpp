#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// For each instruction of a pixel shader, whether its value may differ between the pixels of one
/// primitive. For an If, an Else or a Loop: whether those pixels may go different ways there.
std::vector<bool> findDivergent(const Program& program, const std::vector<bool>& live);

/// The outermost If, Else or Loop around an instruction at which pixels may have parted; or none.
Id divergentRegionOf(const Program& program, const std::vector<bool>& divergent, Id id);

/// Whether an instruction reads memory that the shader, or another thread, can write.
bool readsWritableMemory(const Program& program, Id id);

} // namespace fxlab::hlsl::ir
