#pragma once

#include "gpu/context.hpp"

namespace fxlab::gpu {

/// Draws a UiDrawList's triangles, once their positions are in clip space.
struct UiPipeline {
    UiPipeline(const Context& context, VkFormat target);

    uint32_t textureBinding = 0;
    uint32_t samplerBinding = 0;
    OwnedSetLayout setLayout;
    OwnedPipelineLayout layout;
    OwnedPipeline opaque;
    OwnedPipeline blended;
};

} // namespace fxlab::gpu
