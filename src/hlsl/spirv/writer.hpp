#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::spirv {

/// The live part of a linked program, as SPIR-V for Vulkan 1.3.
std::vector<uint32_t> write(const ir::Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::spirv
