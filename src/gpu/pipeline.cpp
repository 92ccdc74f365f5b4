#include "gpu/pipeline.hpp"

#include "gpu/support.hpp"
#include "shader/rewrite/rewrites.hpp"

#include <algorithm>
#include <numeric>

namespace fxlab::gpu {
namespace {

// Vulkan has our topologies, comparisons, stencil and blend operations, cull and fill modes
// in the same order.
static_assert(VK_COMPARE_OP_GREATER_OR_EQUAL == static_cast<int>(Compare::GreaterEqual));
static_assert(VK_STENCIL_OP_DECREMENT_AND_WRAP == static_cast<int>(StencilOp::Decr));
static_assert(VK_BLEND_OP_MAX == static_cast<int>(BlendOp::Max));
static_assert(VK_CULL_MODE_BACK_BIT == static_cast<int>(Cull::Back));

VkPrimitiveTopology topologyOf(Topology topology) {
    // Only the fan, which Direct3D 11 lacks, comes between.
    const int index = static_cast<int>(topology);
    return static_cast<VkPrimitiveTopology>(topology <= Topology::TriangleStrip ? index
                                                                                : index + 1);
}

VkBlendFactor factorOf(BlendFactor factor) {
    constexpr std::array factors = {VK_BLEND_FACTOR_ZERO,
                                    VK_BLEND_FACTOR_ONE,
                                    VK_BLEND_FACTOR_SRC_COLOR,
                                    VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR,
                                    VK_BLEND_FACTOR_SRC_ALPHA,
                                    VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                    VK_BLEND_FACTOR_DST_ALPHA,
                                    VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA,
                                    VK_BLEND_FACTOR_DST_COLOR,
                                    VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR,
                                    VK_BLEND_FACTOR_SRC_ALPHA_SATURATE,
                                    VK_BLEND_FACTOR_CONSTANT_COLOR,
                                    VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR,
                                    VK_BLEND_FACTOR_SRC1_COLOR,
                                    VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR,
                                    VK_BLEND_FACTOR_SRC1_ALPHA,
                                    VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA};
    return factors[static_cast<size_t>(factor)];
}

VkStencilOpState stencilOf(const StencilState& state, const StencilFace& face) {
    return {static_cast<VkStencilOp>(face.fail),
            static_cast<VkStencilOp>(face.pass),
            static_cast<VkStencilOp>(face.depthFail),
            static_cast<VkCompareOp>(face.compare),
            state.readMask,
            state.writeMask,
            state.reference};
}

VkPipelineColorBlendAttachmentState blendOf(const TargetBlend& blend) {
    return {blend.enable,
            factorOf(blend.source),
            factorOf(blend.destination),
            static_cast<VkBlendOp>(blend.op),
            factorOf(blend.sourceAlpha),
            factorOf(blend.destinationAlpha),
            static_cast<VkBlendOp>(blend.opAlpha),
            blend.writeMask};
}

VkPipelineRasterizationStateCreateInfo rasterOf(const RasterState& state) {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .depthClampEnable = !state.depthClip,
            .polygonMode = static_cast<VkPolygonMode>(state.fill),
            .cullMode = static_cast<VkCullModeFlags>(state.cull),
            .frontFace = state.frontCounterClockwise ? VK_FRONT_FACE_COUNTER_CLOCKWISE
                                                     : VK_FRONT_FACE_CLOCKWISE,
            .depthBiasEnable = state.depthBias != 0 || state.slopeBias != 0,
            .depthBiasConstantFactor = state.depthBias,
            .depthBiasClamp = state.biasClamp,
            .depthBiasSlopeFactor = state.slopeBias,
            .lineWidth = 1};
}

VkPipelineDepthStencilStateCreateInfo depthOf(const PipelineDesc& desc) {
    const bool test = desc.depth.test && desc.depthFormat;
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = test,
            .depthWriteEnable = test && desc.depth.write,
            .depthCompareOp = static_cast<VkCompareOp>(desc.depth.compare),
            .stencilTestEnable = desc.stencil.enable,
            .front = stencilOf(desc.stencil, desc.stencil.front),
            .back = stencilOf(desc.stencil, desc.stencil.back)};
}

template <class T>
uint32_t countOf(const T& items) {
    return static_cast<uint32_t>(items.size());
}

VkPipeline makeGraphics(const Context& context, const PipelineDesc& desc, VkPipelineLayout layout,
                        const std::vector<VkPipelineShaderStageCreateInfo>& stages) {
    std::vector<VkVertexInputBindingDescription> buffers;
    std::vector<VkVertexInputAttributeDescription> attributes;
    for (const VertexAttribute& attribute : desc.attributes) {
        attributes.push_back({attribute.location, countOf(buffers),
                              formatOf({attribute.scalar, attribute.components}), 0});
        buffers.push_back(
            {countOf(buffers), attribute.stride,
             attribute.perInstance ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX});
    }
    std::vector<VkFormat> colorFormats;
    std::vector<VkPipelineColorBlendAttachmentState> blends;
    for (const auto& [format, srgb] : desc.colorFormats) {
        blends.push_back(blendOf(desc.blend.targets[colorFormats.size()]));
        colorFormats.push_back(gpu::formatOf(context, format, srgb));
    }
    const VkFormat depthFormat =
        desc.depthFormat ? gpu::formatOf(context, *desc.depthFormat) : VK_FORMAT_UNDEFINED;
    const CompiledStage* hull = desc.program->find(Stage::Hull);
    const std::array<VkSampleMask, 2> sampleMask = {desc.blend.sampleMask, ~0U};
    constexpr std::array dynamicStates = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const auto& constant = desc.blend.constant;

    const VkPipelineRenderingCreateInfo targets{
        VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        nullptr,
        0,
        countOf(colorFormats),
        colorFormats.data(),
        depthFormat,
        desc.depthFormat == Format::DepthStencil ? depthFormat : VK_FORMAT_UNDEFINED};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        nullptr,
        0,
        countOf(buffers),
        buffers.data(),
        countOf(attributes),
        attributes.data()};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = topologyOf(desc.topology)};
    const VkPipelineTessellationStateCreateInfo patches{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
        .patchControlPoints = hull ? hull->inputControlPoints : 0};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo raster = rasterOf(desc.raster);
    const VkPipelineMultisampleStateCreateInfo samples{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = static_cast<VkSampleCountFlagBits>(desc.samples),
        .pSampleMask = sampleMask.data(),
        .alphaToCoverageEnable = desc.blend.alphaToCoverage && !blends.empty()};
    const VkPipelineDepthStencilStateCreateInfo depth = depthOf(desc);
    const VkPipelineColorBlendStateCreateInfo blend{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = countOf(blends),
        .pAttachments = blends.data(),
        .blendConstants = {constant[0], constant[1], constant[2], constant[3]}};
    const VkPipelineDynamicStateCreateInfo dynamic{
        VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0, countOf(dynamicStates),
        dynamicStates.data()};
    const VkGraphicsPipelineCreateInfo info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            &targets,
                                            0,
                                            countOf(stages),
                                            stages.data(),
                                            &input,
                                            &assembly,
                                            hull ? &patches : nullptr,
                                            &viewport,
                                            &raster,
                                            &samples,
                                            &depth,
                                            &blend,
                                            &dynamic,
                                            layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(context.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
          "build the pipeline of '" + desc.name + "'");
    return pipeline;
}

VkPipeline makeCompute(const Context& context, const PipelineDesc& desc, VkPipelineLayout layout,
                       const VkPipelineShaderStageCreateInfo& stage) {
    const VkComputePipelineCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, .stage = stage, .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(context.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
          "build the pipeline of '" + desc.name + "'");
    return pipeline;
}

OwnedSetLayout makeSetLayout(const Context& context, const Program& program,
                             bool dynamicConstants) {
    std::vector<VkDescriptorSetLayoutBinding> bindings;
    for (const CompiledStage& stage : program.stages) {
        const auto add = [&](uint32_t binding, VkDescriptorType type) {
            bindings.push_back(
                {binding, type, 1, static_cast<VkShaderStageFlags>(flagOf(stage.stage))});
        };
        for (const ConstantBuffer& buffer : stage.constantBuffers)
            add(buffer.binding, dynamicConstants ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                                                 : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER);
        for (const Resource& resource : stage.resources) {
            add(resource.binding, descriptorTypeOf(resource.kind));
            if (resource.counterBinding)
                add(*resource.counterBinding, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
        }
    }
    return {context, vkCreateDescriptorSetLayout,
            VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                            nullptr, 0, countOf(bindings), bindings.data()},
            "make a set layout"};
}

} // namespace

VkDescriptorType descriptorTypeOf(ResourceKind kind) {
    switch (kind) {
    case ResourceKind::Texture: return VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
    case ResourceKind::StorageTexture: return VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    case ResourceKind::Sampler: return VK_DESCRIPTOR_TYPE_SAMPLER;
    case ResourceKind::CombinedSampler: return VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    case ResourceKind::TypedBuffer: return VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
    case ResourceKind::StorageTypedBuffer: return VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
    case ResourceKind::Buffer:
    case ResourceKind::StorageBuffer: break;
    }
    return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
}

Pipeline::Pipeline(const Context& context, const PipelineDesc& desc, const BoundFormats& bound)
    : bindPoint(desc.program->find(Stage::Compute) ? VK_PIPELINE_BIND_POINT_COMPUTE
                                                   : VK_PIPELINE_BIND_POINT_GRAPHICS) {
    requireSupport(context, desc);
    code = codeForDevice(context, *desc.program, bound);
    std::vector<OwnedShaderModule> modules;
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    for (const CompiledStage& stage : desc.program->stages) {
        for (const ConstantBuffer& buffer : stage.constantBuffers)
            constants.push_back({buffer.binding, buffer.size});
        const std::vector<uint32_t> spirv = std::move(code.stages[modules.size()]);
        const VkShaderModuleCreateInfo source{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr,
                                              0, spirv.size() * sizeof(uint32_t), spirv.data()};
        modules.emplace_back(context, vkCreateShaderModule, source, "load a shader");
        stages.push_back({VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                          flagOf(stage.stage), modules.back(), "main"});
    }
    // lavapipe states two limits on these, of which the other is 16.
    if (constants.size() <= std::min(context.limits.maxDescriptorSetUniformBuffersDynamic, 16U)) {
        dynamicOrder.resize(constants.size());
        std::iota(dynamicOrder.begin(), dynamicOrder.end(), 0);
        std::sort(dynamicOrder.begin(), dynamicOrder.end(), [&](uint32_t a, uint32_t b) {
            return constants[a].binding < constants[b].binding;
        });
    }
    setLayout = makeSetLayout(context, *desc.program, !dynamicOrder.empty());
    const VkPushConstantRange drawConstants{code.drawConstantStages, 0, sizeof(DrawConstants)};
    layout = {context, vkCreatePipelineLayout,
              VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0,
                                         1, setLayout.address(), code.drawConstantStages != 0,
                                         &drawConstants},
              "make a pipeline layout"};
    handle = {context, bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE
                           ? makeCompute(context, desc, layout, stages.front())
                           : makeGraphics(context, desc, layout, stages)};
}

} // namespace fxlab::gpu
