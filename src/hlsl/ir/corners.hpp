#pragma once

#include "hlsl/ir/program.hpp"

namespace fxlab::hlsl::ir {

/// For a domain shader that blends the four points of a quad patch: the corner at which it puts
/// each, counting (u0, v0), (u1, v0), (u0, v1), (u1, v1) from 0.
std::optional<std::array<uint8_t, 4>> findCorners(const Program& domain);

} // namespace fxlab::hlsl::ir
