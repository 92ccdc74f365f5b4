#include "gpu/ui_pipeline.hpp"

#include "gpu/presenter.hpp"

namespace fxlab::gpu {
namespace {

constexpr const char* shaderText = R"(
Texture2D picture;
SamplerState pictureSampler;

struct Pixel
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD;
    float4 color : COLOR;
};

Pixel VS(float2 position : POSITION, float2 uv : TEXCOORD, float4 color : COLOR)
{
    Pixel pixel = { float4(position, 0, 1), uv, color };
    return pixel;
}

float4 PS(Pixel pixel) : SV_Target
{
    return pixel.color * picture.Sample(pictureSampler, pixel.uv);
}
)";

std::vector<CompiledStage> compileStages() {
    LoadLog log;
    const auto module =
        hlsl::parse(std::make_shared<const Source>(Source{"(window)", shaderText}), {}, log);
    const std::array<hlsl::StageSource, 2> sources = {
        {{module, {"VS", Stage::Vertex}}, {module, {"PS", Stage::Pixel}}}};
    return hlsl::compile(sources, {.complete = true}, log);
}

OwnedShaderModule makeModule(const Context& context, const CompiledStage& stage) {
    const std::vector<uint32_t> words = hlsl::optimize(stage);
    return {context, vkCreateShaderModule,
            VkShaderModuleCreateInfo{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                     .codeSize = words.size() * sizeof(uint32_t),
                                     .pCode = words.data()},
            "make the window's shaders"};
}

OwnedPipeline makePipeline(const Context& context, VkPipelineLayout layout, VkShaderModule vertex,
                           VkShaderModule pixel, VkFormat target, bool blended) {
    using Vertex = UiDrawList::Vertex;
    constexpr auto stageType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
    const std::array<VkPipelineShaderStageCreateInfo, 2> stages = {
        {{stageType, nullptr, 0, VK_SHADER_STAGE_VERTEX_BIT, vertex, "main"},
         {stageType, nullptr, 0, VK_SHADER_STAGE_FRAGMENT_BIT, pixel, "main"}}};
    const VkVertexInputBindingDescription stream{0, sizeof(Vertex)};
    const std::array<VkVertexInputAttributeDescription, 3> attributes = {
        {{0, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, position)},
         {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, uv)},
         {2, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Vertex, color)}}};
    const VkPipelineVertexInputStateCreateInfo input{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = 1,
        .pVertexBindingDescriptions = &stream,
        .vertexAttributeDescriptionCount = attributes.size(),
        .pVertexAttributeDescriptions = attributes.data()};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo raster{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo samples{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkPipelineColorBlendAttachmentState over{
        .blendEnable = blended,
        .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
        .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
        // The window's alpha stays at 1, as it was cleared.
        .colorWriteMask =
            VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT};
    const VkPipelineColorBlendStateCreateInfo blend{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = 1,
        .pAttachments = &over};
    const std::array changing = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    const VkPipelineDynamicStateCreateInfo dynamic{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = changing.size(),
        .pDynamicStates = changing.data()};
    const VkPipelineRenderingCreateInfo rendering{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &target};
    const VkGraphicsPipelineCreateInfo info{.sType =
                                                VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .pNext = &rendering,
                                            .stageCount = stages.size(),
                                            .pStages = stages.data(),
                                            .pVertexInputState = &input,
                                            .pInputAssemblyState = &assembly,
                                            .pViewportState = &viewport,
                                            .pRasterizationState = &raster,
                                            .pMultisampleState = &samples,
                                            .pColorBlendState = &blend,
                                            .pDynamicState = &dynamic,
                                            .layout = layout};
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateGraphicsPipelines(context.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
          "make the window's pipeline");
    return {context, pipeline};
}

} // namespace

UiPipeline::UiPipeline(const Context& context, VkFormat target) {
    const std::vector<CompiledStage> stages = compileStages();
    for (const Resource& resource : stages.back().resources)
        (resource.kind == ResourceKind::Sampler ? samplerBinding : textureBinding) =
            resource.binding;
    const std::array<VkDescriptorSetLayoutBinding, 2> bindings = {
        {{textureBinding, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, VK_SHADER_STAGE_FRAGMENT_BIT},
         {samplerBinding, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_FRAGMENT_BIT}}};
    setLayout = {
        context, vkCreateDescriptorSetLayout,
        VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                        nullptr, 0, bindings.size(), bindings.data()},
        "make the window's pipeline"};
    layout = {context, vkCreatePipelineLayout,
              VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0,
                                         1, setLayout.address()},
              "make the window's pipeline"};
    const OwnedShaderModule vertex = makeModule(context, stages.front());
    const OwnedShaderModule pixel = makeModule(context, stages.back());
    opaque = makePipeline(context, layout, vertex, pixel, target, false);
    blended = makePipeline(context, layout, vertex, pixel, target, true);
}

} // namespace fxlab::gpu
