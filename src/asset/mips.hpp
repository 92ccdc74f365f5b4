#pragma once

#include "asset/canvas.hpp"

namespace fxlab {

/// Makes a full chain from the first level of an uncompressed image. Each texel is the mean of the
/// area that it covers, whatever the size, and in linear light if the image is sRGB.
void generateMips(Canvas& canvas);

/// The same for a flat Rgba8 image whose alpha is opacity. Colours are weighted by it, and clear
/// texels take the colour of visible ones nearby, so that filtering brings in no fringe. With a
/// `cutoff` above 0, the share of texels that pass it is the same at every level.
void generateMipsWithOpacity(Canvas& canvas, float cutoff);

} // namespace fxlab
