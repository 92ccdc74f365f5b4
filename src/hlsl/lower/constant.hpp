#pragma once

#include "hlsl/syntax/tree.hpp"

namespace fxlab::hlsl {

enum class UniformsAre : uint8_t { Unknown, Defaults };

/// The components of a checked expression, if they can be known without running the shader. An
/// object that is no resource, such as NULL, counts as 0.
std::optional<std::vector<double>> constantOf(const Expr& expr,
                                              UniformsAre uniforms = UniformsAre::Unknown);

} // namespace fxlab::hlsl
