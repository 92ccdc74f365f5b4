#pragma once

#include "gpu/device_code.hpp"

namespace fxlab::gpu {

VkDescriptorType descriptorTypeOf(ResourceKind kind);

struct Pipeline {
    /// Throws if the device lacks a feature that it needs, or if it is over a limit.
    Pipeline(const Context& context, const PipelineDesc& desc, const BoundFormats& bound);

    struct Constants {
        uint32_t binding;
        uint32_t size;
    };

    VkPipelineBindPoint bindPoint;
    std::vector<Constants> constants; ///< Stage by stage, as Draw::firstOffset has them.
    /// Indices into `constants`, by rising binding, as Vulkan takes dynamic offsets. Empty if there
    /// are too many for the device; then each draw needs a descriptor set of its own.
    std::vector<uint32_t> dynamicOrder;
    DeviceCode code; ///< Without its SPIR-V, which the device has.
    OwnedSetLayout setLayout;
    OwnedPipelineLayout layout;
    OwnedPipeline handle;
};

} // namespace fxlab::gpu
