#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// In Direct3D, each primitive of a patch has the patch's SV_PrimitiveID. Vulkan drivers count the
/// primitives instead, or give nothing. So if the stage after a domain shader reads that id, the
/// domain shader passes its own on as an ordinary output.
void passPatchId(Program& domain, Program& next);

} // namespace fxlab::hlsl::ir
