#pragma once

#include "asset/image.hpp"

/// What a Shadertoy channel shows when its media is not at hand. All but silence have mips.
namespace fxlab {

/// White noise, 256 texels across. As in the site's own, green is red moved by (37, 17), which
/// shaders rely on to make 3-D noise from one fetch.
Image noiseStandIn(bool flip);
/// Soft, warm blotches that tile, for a photograph or a video.
Image photoStandIn();
/// A cube map of a sky over dark ground.
Image skyStandIn();
/// White noise, 32 texels along each side.
Image volumeStandIn();
/// A row with an empty spectrum, and a row with a flat wave.
Image silenceStandIn();

} // namespace fxlab
