#pragma once

#include "asset/format.hpp"
#include "base/math.hpp"

/// Texels of any uncompressed format, to and from floats. No sRGB conversion is implied.
namespace fxlab {

/// Channels that the format lacks read as (0, 0, 0, 1).
void unpackTexels(Format format, const void* source, std::span<Vec4> texels);

/// Rounds to the nearest value that the format holds. In whole-number formats, NaN becomes 0.
void packTexels(Format format, std::span<const Vec4> texels, void* destination);

float srgbToLinear(float value);

} // namespace fxlab
