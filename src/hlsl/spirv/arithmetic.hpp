#pragma once

#include "hlsl/ir/program.hpp"
#include "hlsl/spirv/assembler.hpp"

namespace fxlab::hlsl::spirv {

/// Writes an arithmetic instruction whose operands have these values. The result is Direct3D's,
/// also where Vulkan leaves it open.
Word writeArithmetic(Assembler& assembler, const ir::Program& program, ir::Id id,
                     const Words& inputs);

} // namespace fxlab::hlsl::spirv
