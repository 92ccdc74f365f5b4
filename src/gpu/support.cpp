#include "gpu/support.hpp"

#include "frame/load/pipeline_state.hpp"
#include "gpu/pipeline.hpp"
#include "shader/rewrite/rewrites.hpp"
#include "shader/spirv.hpp"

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
        return {"shading for each sample", on.core.sampleRateShading};
    case spv::CapabilityInterpolationFunction:
        return {"interpolation at a chosen place",
                on.core.sampleRateShading &&
                    on.has(&Portability::shaderSampleRateInterpolationFunctions)};
    case spv::CapabilityStorageImageExtendedFormats:
        return {"more formats for RW textures", on.core.shaderStorageImageExtendedFormats};
    case spv::CapabilityStorageImageReadWithoutFormat:
        return {"reads of RW textures with no format", on.core.shaderStorageImageReadWithoutFormat};
    case spv::CapabilityStorageImageWriteWithoutFormat:
        return {"writes to RW textures with no format",
                on.core.shaderStorageImageWriteWithoutFormat};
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

/// Vulkan counts four components for each location.
uint32_t componentsOf(const std::vector<SignatureElement>& signature, bool perPatch) {
    return 4 * static_cast<uint32_t>(
                   std::count_if(signature.begin(), signature.end(), [&](const auto& element) {
                       return element.location && element.perPatch == perPatch;
                   }));
}

/// The limits and features that only one kind of stage has.
void requireOwnLimits(const Context& context, const PipelineDesc& desc, const CompiledStage& stage,
                      const SpirvEditor& module) {
    const VkPhysicalDeviceLimits& limits = context.limits;
    const auto atMost = [&](uint64_t wanted, uint64_t limit, std::string_view unit) {
        context.requireAtMost(wanted, limit, stage.location, desc.name, unit);
    };
    const auto mode = [&](spv::ExecutionMode which) {
        return module.executionMode(which).value_or(SpirvEditor::Operands{1}).front();
    };
    const uint32_t inputs = componentsOf(stage.inputs, false);
    const uint32_t outputs = componentsOf(stage.outputs, false);
    const auto passes = [&](uint32_t mostInputs, uint32_t mostOutputs) {
        atMost(inputs, mostInputs,
               fmt::format("input components in a {} shader", stageName(stage.stage)));
        atMost(outputs, mostOutputs,
               fmt::format("output components in a {} shader", stageName(stage.stage)));
    };
    switch (stage.stage) {
    case Stage::Vertex: return passes(UINT32_MAX, limits.maxVertexOutputComponents);
    case Stage::Hull:
        passes(limits.maxTessellationControlPerVertexInputComponents,
               limits.maxTessellationControlPerVertexOutputComponents);
        atMost(componentsOf(stage.outputs, true),
               limits.maxTessellationControlPerPatchOutputComponents,
               "components of patch constants");
        atMost(outputs * mode(spv::ExecutionModeOutputVertices) + componentsOf(stage.outputs, true),
               limits.maxTessellationControlTotalOutputComponents, "output components in a patch");
        return atMost(std::max(stage.inputControlPoints, mode(spv::ExecutionModeOutputVertices)),
                      limits.maxTessellationPatchSize, "points in a patch");
    case Stage::Domain:
        return passes(limits.maxTessellationEvaluationInputComponents,
                      limits.maxTessellationEvaluationOutputComponents);
    case Stage::Geometry:
        // lavapipe states 64, but takes all of Direct3D's 128.
        passes(context.info.isLavapipe() ? 128 : limits.maxGeometryInputComponents,
               limits.maxGeometryOutputComponents);
        atMost(mode(spv::ExecutionModeOutputVertices), limits.maxGeometryOutputVertices,
               "vertices from a geometry shader");
        return atMost(mode(spv::ExecutionModeInvocations), limits.maxGeometryShaderInvocations,
                      "instances of a geometry shader");
    case Stage::Pixel: return passes(limits.maxFragmentInputComponents, UINT32_MAX);
    case Stage::Compute: break;
    }
    atMost(uint64_t{stage.threads[0]} * stage.threads[1] * stage.threads[2],
           limits.maxComputeWorkGroupInvocations, "threads in a group");
    for (size_t axis = 0; axis < stage.threads.size(); ++axis)
        atMost(stage.threads[axis], limits.maxComputeWorkGroupSize[axis],
               "threads along one axis of a group");
    uint64_t shared = 0;
    for (const SpirvId variable : module.variables(spv::StorageClassWorkgroup))
        shared += module.bytesOf(module.pointee(variable));
    atMost(shared, limits.maxComputeSharedMemorySize, "bytes of groupshared memory");
}

void requireGatherOffsets(const Context& context, const PipelineDesc& desc,
                          const CompiledStage& stage, const SpirvEditor& module) {
    constexpr size_t mask = 3;
    for (const SpirvInstruction& gather : module.code()) {
        if ((gather.op != spv::OpImageGather && gather.op != spv::OpImageDrefGather) ||
            gather.operands.size() <= mask ||
            gather.operands[mask] != spv::ImageOperandsConstOffsetMask)
            continue;
        for (const SpirvId component : module.definition(gather.operands[mask + 1]).operands) {
            const auto offset = static_cast<int32_t>(module.numberOf(component).value_or(0));
            // Direct3D has no more than these either.
            const int32_t wanted = std::clamp(offset, -32, 31);
            context.require(wanted >= context.limits.minTexelGatherOffset &&
                                wanted <= static_cast<int32_t>(context.limits.maxTexelGatherOffset),
                            stage.location, desc.name,
                            fmt::format("a gather offset of {}", offset));
        }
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
    atMost(count(Texture, CombinedSampler) + count(TypedBuffer, TypedBuffer),
           limits.maxPerStageDescriptorSampledImages, "textures in a stage");
    const auto counters =
        std::count_if(stage.resources.begin(), stage.resources.end(),
                      [](const Resource& r) { return r.counterBinding.has_value(); });
    atMost(count(Buffer, StorageBuffer) + counters, limits.maxPerStageDescriptorStorageBuffers,
           "buffers in a stage");
    atMost(count(StorageTexture, StorageTypedBuffer), limits.maxPerStageDescriptorStorageImages,
           "RW textures in a stage");
    atMost(stage.resources.size() - count(Sampler, Sampler) + counters +
               stage.constantBuffers.size() +
               (stage.stage == Stage::Pixel ? desc.colorFormats.size() : 0),
           limits.maxPerStageResources, "resources in a stage");

    const SpirvEditor module(stage.spirv);
    requireOwnLimits(context, desc, stage, module);
    requireGatherOffsets(context, desc, stage, module);
    context.require(!module.executionMode(spv::ExecutionModeIsolines) ||
                        context.features.has(&Portability::tessellationIsolines),
                    stage.location, desc.name, "tessellation into lines");
    context.require(!module.executionMode(spv::ExecutionModePointMode) ||
                        context.features.has(&Portability::tessellationPointMode),
                    stage.location, desc.name, "tessellation into points");
}

void requireBuffersFit(const Context& context, const Resources& resources, const DrawSetup& setup) {
    for (const Binding& binding : setup.bindings) {
        if (!binding.hasBuffer())
            continue;
        const BufferDesc& desc = resources.buffers[binding.buffer];
        if (descriptorTypeOf(binding.kind) == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)
            context.requireAtMost(desc.size, context.limits.maxStorageBufferRange, desc.location,
                                  desc.name, "bytes");
        else
            context.requireAtMost(desc.size / binding.texel.bytes(),
                                  context.limits.maxTexelBufferElements, desc.location, desc.name,
                                  "elements");
    }
}

/// Direct3D 11 filters every format of real numbers. Vulkan need not filter depth or 32-bit floats.
void requireFiltering(const Context& context, const Resources& resources, const DrawSetup& setup) {
    const auto cannotFilter = [&](const Binding& binding) {
        if (!binding.hasImage() || binding.writes())
            return false;
        const Format format = resources.images[binding.image].image.format;
        return scalarOf(format) == Scalar::Float &&
               !(context.featuresOf(formatOf(context, format)) &
                 VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT);
    };
    // lavapipe 22.3 filters depth without saying so.
    if (context.info.isLavapipe() ||
        std::none_of(setup.bindings.begin(), setup.bindings.end(), cannotFilter))
        return;
    const auto at = [&](uint32_t number) {
        return *std::find_if(setup.bindings.begin(), setup.bindings.end(),
                             [&](const Binding& binding) { return binding.binding == number; });
    };
    const PipelineDesc& desc = resources.pipelines[setup.pipeline];
    for (const CompiledStage& stage : desc.program->stages) {
        for (const SamplerUse& use : samplerUsesOf(SpirvEditor(stage.spirv))) {
            const Binding texture = at(use.texture);
            const SamplerState& state = resources.samplers[at(use.sampler).sampler].state;
            const bool isLinear = state.minify == Filter::Linear || state.magnify == Filter::Linear;
            context.require(use.compares || !use.filters || !isLinear || !cannotFilter(texture),
                            stage.location, desc.name,
                            fmt::format("linear filtering of {}",
                                        infoOf(resources.images[texture.image].image.format).name));
        }
    }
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
        needs(desc.blend.targets[i].enable,
              context.featuresOf(formatOf(context, format, srgb)) &
                  VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT,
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
    needs(std::any_of(desc.attributes.begin(), desc.attributes.end(),
                      [](const VertexAttribute& attribute) { return attribute.stride == 0; }),
          context.features.has(&Portability::vertexAttributeAccessBeyondStride),
          "vertex inputs that the mesh lacks");
}

void requireSupport(const Context& context, const Resources& resources) {
    context.requireAtMost(resources.samplers.size(), context.limits.maxSamplerAllocationCount, {},
                          "the scene", "samplers");
    for (const DrawSetup& setup : resources.setups) {
        requireBuffersFit(context, resources, setup);
        requireFiltering(context, resources, setup);
    }
}

} // namespace fxlab::gpu
