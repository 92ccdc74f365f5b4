#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::spirv {

/// The live part of a linked program, as SPIR-V for Vulkan 1.3. With `sourceLines`, it carries
/// the text of its source files, and the line of each instruction.
std::vector<uint32_t> write(const ir::Program& program, const std::vector<bool>& live,
                            bool sourceLines = false);

} // namespace fxlab::hlsl::spirv
