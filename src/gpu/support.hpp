#pragma once

#include "gpu/objects.hpp"

/// Checks of what a scene needs against the device's features and limits. They throw Unsupported.
namespace fxlab::gpu {

/// For the pipeline's shaders and states.
void requireSupport(const Context& context, const PipelineDesc& desc);

/// For what the draws bind.
void requireSupport(const Context& context, const Resources& resources);

} // namespace fxlab::gpu
