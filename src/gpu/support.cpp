#include "frame/load/pipeline_state.hpp"
#include "gpu/pipeline.hpp"
#include "shader/spirv.hpp"

#include <spirv_cross/spirv.hpp>

#include <algorithm>

namespace fxlab::gpu {
namespace {

/// The feature behind a SPIR-V capability, and whether it is on.
std::pair<const char*, bool> featureFor(const Features& on, uint32_t capability) {
    switch (capability) {
    case spv::CapabilityGeometry: return {"geometry shaders", on.core.geometryShader};
    case spv::CapabilityTessellation: return {"tessellation", on.core.tessellationShader};
    case spv::CapabilityTessellationPointSize:
    case spv::CapabilityGeometryPointSize:
        return {"points from late stages", on.core.shaderTessellationAndGeometryPointSize};
    case spv::CapabilityFloat64: return {"doubles", on.core.shaderFloat64};
    case spv::CapabilityInt64: return {"64-bit integers", on.core.shaderInt64};
    case spv::CapabilityInt16: return {"16-bit integers", on.core.shaderInt16};
    case spv::CapabilityFloat16: return {"16-bit floats", on.v12.shaderFloat16};
    case spv::CapabilityClipDistance: return {"clip distances", on.core.shaderClipDistance};
    case spv::CapabilityCullDistance: return {"cull distances", on.core.shaderCullDistance};
    case spv::CapabilityImageGatherExtended:
        return {"gather offsets", on.core.shaderImageGatherExtended};
    case spv::CapabilitySampledCubeArray:
    case spv::CapabilityImageCubeArray: return {"cube map arrays", on.core.imageCubeArray};
    case spv::CapabilitySampleRateShading:
    case spv::CapabilityInterpolationFunction:
        return {"shading for each sample", on.core.sampleRateShading};
    case spv::CapabilityMultiViewport: return {"several viewports", on.core.multiViewport};
    case spv::CapabilityMinLod:
        return {"a clamp on the level of detail", on.core.shaderResourceMinLod};
    case spv::CapabilityShaderLayer:
        return {"a target index from early stages", on.v12.shaderOutputLayer};
    case spv::CapabilityShaderViewportIndex:
        return {"a viewport index from early stages", on.v12.shaderOutputViewportIndex};
    case spv::CapabilityDrawParameters: return {"draw parameters", on.v11.shaderDrawParameters};
    default: return {"", true};
    }
}

void requireStage(const Context& context, const PipelineDesc& desc, const CompiledStage& stage) {
    const VkPhysicalDeviceLimits& limits = context.limits;
    const auto atMost = [&](uint64_t wanted, uint64_t limit, std::string_view unit) {
        context.requireAtMost(wanted, limit, stage.location, desc.name, unit);
    };
    const auto count = [&](ResourceKind a, ResourceKind b) {
        return std::count_if(stage.resources.begin(), stage.resources.end(),
                             [&](const Resource& r) { return r.kind == a || r.kind == b; });
    };
    using enum ResourceKind;
    for (const uint32_t capability : capabilitiesOf(stage.spirv)) {
        const auto [feature, present] = featureFor(context.features, capability);
        context.require(present, stage.location, desc.name, feature);
    }
    if (stage.stage != Stage::Compute &&
        count(StorageBuffer, StorageTexture) + count(StorageTypedBuffer, StorageTypedBuffer) > 0)
        context.require(stage.stage == Stage::Pixel
                            ? context.features.core.fragmentStoresAndAtomics
                            : context.features.core.vertexPipelineStoresAndAtomics,
                        stage.location, desc.name,
                        fmt::format("RW resources in {} shaders", stageName(stage.stage)));
    atMost(stage.constantBuffers.size(), limits.maxPerStageDescriptorUniformBuffers,
           "constant buffers in a stage");
    for (const ConstantBuffer& buffer : stage.constantBuffers)
        atMost(buffer.size, limits.maxUniformBufferRange, "bytes in a constant buffer");
    atMost(count(Sampler, CombinedSampler), limits.maxPerStageDescriptorSamplers,
           "samplers in a stage");
    atMost(count(Texture, CombinedSampler), limits.maxPerStageDescriptorSampledImages,
           "textures in a stage");
    atMost(count(Buffer, StorageBuffer), limits.maxPerStageDescriptorStorageBuffers,
           "buffers in a stage");
    atMost(count(StorageTexture, StorageTypedBuffer), limits.maxPerStageDescriptorStorageImages,
           "RW textures in a stage");
    atMost(stage.inputControlPoints, limits.maxTessellationPatchSize, "points in a patch");
    atMost(uint64_t{stage.threads[0]} * stage.threads[1] * stage.threads[2],
           limits.maxComputeWorkGroupInvocations, "threads in a group");
}

} // namespace

void requireSupport(const Context& context, const PipelineDesc& desc) {
    for (const CompiledStage& stage : desc.program->stages)
        requireStage(context, desc, stage);
    const VkPhysicalDeviceFeatures& has = context.features.core;
    const auto needs = [&](bool used, bool present, std::string_view feature) {
        context.require(!used || present, desc.location, desc.name, feature);
    };
    needs(desc.raster.fill == Fill::Wireframe, has.fillModeNonSolid, "wireframe drawing");
    needs(!desc.raster.depthClip, has.depthClamp, "depth clamping");
    needs(desc.raster.biasClamp != 0, has.depthBiasClamp, "a clamp on the depth bias");
    needs(usesSecondSource(desc.blend.targets[0]), has.dualSrcBlend, "blending with two sources");
    for (size_t i = 0; i < desc.colorFormats.size(); ++i) {
        const auto [format, srgb] = desc.colorFormats[i];
        VkFormatProperties properties;
        vkGetPhysicalDeviceFormatProperties(context.physical, formatOf(context, format, srgb),
                                            &properties);
        needs(desc.blend.targets[i].enable,
              properties.optimalTilingFeatures & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT,
              fmt::format("blending into {}", infoOf(format).name));
        needs(desc.blend.targets[i] != desc.blend.targets[0], has.independentBlend,
              "a blend state for each target");
    }
    context.requireAtMost(desc.colorFormats.size(), context.limits.maxColorAttachments,
                          desc.location, desc.name, "targets at once");
    context.requireAtMost(
        desc.attributes.size(),
        std::min(context.limits.maxVertexInputAttributes, context.limits.maxVertexInputBindings),
        desc.location, desc.name, "vertex inputs");
}

} // namespace fxlab::gpu
