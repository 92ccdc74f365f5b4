#pragma once

#include "hlsl/description.hpp"

#include <span>

namespace fxlab {

/// A C++ header with a struct for each buffer that matches it byte for byte, and asserts so.
std::string cppStructsOf(std::span<const ConstantBuffer> buffers);

/// As in HLSL: "row_major float4x4 bones[8]".
std::string declarationOf(const Variable& variable);

/// packoffset can put variables in any order.
std::vector<const Variable*> inOffsetOrder(const std::vector<Variable>& variables);

} // namespace fxlab
