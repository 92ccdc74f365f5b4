#pragma once

#include "gpu/objects.hpp"

#include <set>

/// A program's SPIR-V as one device runs it, with the resources that one draw binds.
namespace fxlab::gpu {

/// What is bound to a program, as far as its code depends on that. All is by binding.
struct BoundFormats {
    BoundFormats(const Resources& resources, const DrawSetup& setup);

    /// Setups with equal hashes and descriptions share a pipeline.
    uint64_t hash() const;

    std::map<uint32_t, Format> storage; ///< Of RW textures.
    /// These two are filled only for a stage that compares a texture of a colour format.
    std::map<uint32_t, Format> compared;
    std::map<uint32_t, SamplerState> comparisonSamplers;
};

struct DeviceCode {
    std::vector<std::vector<uint32_t>> stages;
    /// The stages that read DrawConstants, which are push constants.
    VkShaderStageFlags drawConstantStages = 0;
    /// Bindings of comparison samplers whose work the code does. They take point samplers.
    std::set<uint32_t> pointSamplers;
    /// If the device cannot take a draw of any size, the most patches that it can; else 0.
    uint32_t patchesPerDraw = 0;
    uint32_t verticesPerPatch = 0;
};

DeviceCode codeForDevice(const Context& context, const Program& program, const BoundFormats& bound);

VkShaderStageFlagBits flagOf(Stage stage);

} // namespace fxlab::gpu
