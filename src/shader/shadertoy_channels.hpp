#pragma once

#include "shader/shadertoy_export.hpp"

namespace fxlab {

/// What a channel of pasted GLSL must hold for the code to compile: a cube map or a volume if it
/// is read with three coordinates. Otherwise Empty.
ToyChannel::Kind channelKindByUse(const Toy& toy, const ToyPass& pass, size_t channel);

} // namespace fxlab
