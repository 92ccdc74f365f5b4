#pragma once

#include "base/diagnostic.hpp"

#include <span>

namespace fxlab {

/// Holds a module from another compiler to the limits of HLSL: throws if it is too large once the
/// driver has inlined its calls, or has too large a variable.
void requireSizeLimits(std::span<const uint32_t> spirv, const Location& file);

} // namespace fxlab
