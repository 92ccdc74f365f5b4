#include "gpu/presenter.hpp"

#include "base/hash.hpp"
#include "gpu/commands.hpp"
#include "gpu/swapchain.hpp"
#include "gpu/ui_pipeline.hpp"

#include <algorithm>
#include <cstring>

namespace fxlab {
namespace {

using namespace gpu;

uint64_t hashOf(const UiDrawList& drawList) {
    uint64_t sum = hashValues(0, drawList.size.width, drawList.size.height);
    sum = hashBytes(std::as_bytes(std::span(drawList.vertices)), sum);
    sum = hashBytes(std::as_bytes(std::span(drawList.indices)), sum);
    for (const auto& [picture, clip, indices, firstVertex] : drawList.batches)
        sum = hashValues(sum, picture.image.data.data(), picture.smooth, clip.x, clip.y, clip.width,
                         clip.height, indices.count);
    return sum;
}

SamplerDesc samplerOf(Filter filter) {
    SamplerDesc desc;
    desc.state.minify = desc.state.magnify = filter;
    desc.state.mip = Filter::Point;
    return desc;
}

void changeLayout(VkCommandBuffer buffer, VkImage image, VkImageLayout from, VkImageLayout to) {
    constexpr VkAccessFlags2 access = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;
    const VkImageMemoryBarrier2 barrier{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = access,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = access,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkDependencyInfo info{.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                .imageMemoryBarrierCount = 1,
                                .pImageMemoryBarriers = &barrier};
    vkCmdPipelineBarrier2(buffer, &info);
}

} // namespace

struct Presenter::State {
    State(Context& deviceContext, GLFWwindow* window)
        : context(deviceContext), swapchain(context, window), pipeline(context, swapchain.format()),
          smooth(makeSampler(context, samplerOf(Filter::Linear))),
          sharp(makeSampler(context, samplerOf(Filter::Point))), commands(context) {}

    void uploadPictures(const UiDrawList& drawList) {
        auto before = std::exchange(textures, {});
        for (const UiDrawList::Batch& batch : drawList.batches) {
            const fxlab::Image& image = batch.picture.image;
            textures.insert(before.extract(image.data.data()));
            std::unique_ptr<gpu::Image>& texture = textures[image.data.data()];
            if (texture)
                continue;
            texture = std::make_unique<gpu::Image>(context, ImageDesc{.name = "the window"}, image);
            commands.upload(*texture);
            commands.use(*texture, Access::Read);
            commands.record();
        }
    }

    /// Vertices, then indices. Returns where those start.
    VkDeviceSize uploadTriangles(const UiDrawList& drawList) {
        const size_t indexOffset = std::span(drawList.vertices).size_bytes();
        const size_t size = indexOffset + std::span(drawList.indices).size_bytes();
        if (!triangles || triangles->size() < size)
            triangles = std::make_unique<gpu::Buffer>(context, 2 * size, Residence::Upload);
        const Vec2 scale = 2.0F / Vec2(swapchain.extent().width, swapchain.extent().height);
        std::byte* into = triangles->mapped();
        for (UiDrawList::Vertex vertex : drawList.vertices) {
            vertex.position = vertex.position * scale - 1.0F;
            std::memcpy(into, &vertex, sizeof vertex);
            into += sizeof vertex;
        }
        const Bytes indices = std::as_bytes(std::span(drawList.indices));
        std::copy(indices.begin(), indices.end(), into);
        return indexOffset;
    }

    void resetDescriptors(uint32_t sets) {
        if (sets <= poolSize)
            return check(vkResetDescriptorPool(context.device, pool, 0), "draw to the window");
        poolSize = 2 * sets;
        const std::array<VkDescriptorPoolSize, 2> sizes = {
            {{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, poolSize}, {VK_DESCRIPTOR_TYPE_SAMPLER, poolSize}}};
        pool = {context, vkCreateDescriptorPool,
                VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr,
                                           0, poolSize, sizes.size(), sizes.data()},
                "draw to the window"};
    }

    void bind(VkCommandBuffer buffer, const Sprite& picture) {
        const VkDescriptorSetAllocateInfo wanted{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                                 nullptr, pool, 1, pipeline.setLayout.address()};
        VkDescriptorSet set = VK_NULL_HANDLE;
        check(vkAllocateDescriptorSets(context.device, &wanted, &set), "draw to the window");
        const VkDescriptorImageInfo image{picture.smooth ? smooth : sharp,
                                          textures.at(picture.image.data.data())->readView({}),
                                          layoutFor(Access::Read)};
        constexpr auto type = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
        const std::array<VkWriteDescriptorSet, 2> writes = {
            {{type, nullptr, set, pipeline.textureBinding, 0, 1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
              &image},
             {type, nullptr, set, pipeline.samplerBinding, 0, 1, VK_DESCRIPTOR_TYPE_SAMPLER,
              &image}}};
        vkUpdateDescriptorSets(context.device, writes.size(), writes.data(), 0, nullptr);
        vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS,
                          picture.blended ? pipeline.blended : pipeline.opaque);
        vkCmdBindDescriptorSets(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline.layout, 0, 1,
                                &set, 0, nullptr);
    }

    void recordBatches(VkCommandBuffer buffer, const UiDrawList& drawList) {
        const auto [width, height] = swapchain.extent();
        const VkViewport viewport{0, 0, static_cast<float>(width), static_cast<float>(height),
                                  0, 1};
        vkCmdSetViewport(buffer, 0, 1, &viewport);
        const VkDeviceSize indexOffset = uploadTriangles(drawList);
        VkBuffer handle = triangles->handle();
        const VkDeviceSize start = 0;
        vkCmdBindVertexBuffers(buffer, 0, 1, &handle, &start);
        vkCmdBindIndexBuffer(buffer, handle, indexOffset, VK_INDEX_TYPE_UINT16);
        resetDescriptors(static_cast<uint32_t>(drawList.batches.size()) + 1);
        for (const auto& [picture, clip, indices, firstVertex] : drawList.batches) {
            if (clip.x >= width || clip.y >= height)
                continue;
            const VkRect2D scissor{
                {static_cast<int32_t>(clip.x), static_cast<int32_t>(clip.y)},
                {std::min(clip.width, width - clip.x), std::min(clip.height, height - clip.y)}};
            vkCmdSetScissor(buffer, 0, 1, &scissor);
            bind(buffer, picture);
            vkCmdDrawIndexed(buffer, indices.count, 1, indices.first,
                             static_cast<int32_t>(firstVertex), 0);
        }
    }

    void draw(const Swapchain::Target& target, const UiDrawList& drawList) {
        uploadPictures(drawList);
        VkCommandBuffer buffer = commands.record();
        const VkImageLayout drawing = layoutFor(Access::ColorTarget);
        changeLayout(buffer, target.image, VK_IMAGE_LAYOUT_UNDEFINED, drawing);
        const VkRenderingAttachmentInfo color{
            .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = target.view,
            .imageLayout = drawing,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = clearValueOf(Format::Rgba8, Vec4(drawList.background, 1))};
        const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                   .renderArea = {{}, swapchain.extent()},
                                   .layerCount = 1,
                                   .colorAttachmentCount = 1,
                                   .pColorAttachments = &color};
        vkCmdBeginRendering(buffer, &info);
        recordBatches(buffer, drawList);
        vkCmdEndRendering(buffer);
        changeLayout(buffer, target.image, drawing, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
        commands.submit();
    }

    Context& context;
    Swapchain swapchain;
    UiPipeline pipeline;
    OwnedSampler smooth;
    OwnedSampler sharp;
    /// By the address of their texels, which each keeps alive.
    std::map<const std::byte*, std::unique_ptr<gpu::Image>> textures;
    std::unique_ptr<gpu::Buffer> triangles;
    OwnedDescriptorPool pool;
    uint32_t poolSize = 0;
    Commands commands;
    std::optional<uint64_t> shown; ///< The hash of the draw list that is in the window.
};

Presenter::Presenter(Device& device, GLFWwindow* window)
    : state_(std::make_unique<State>(device.context(), window)) {}

Presenter::~Presenter() = default;

bool Presenter::show(const UiDrawList& drawList, bool damaged) {
    const uint64_t hash = hashOf(drawList);
    if (state_->shown == hash && !damaged)
        return true;
    state_->shown.reset();
    const Swapchain::Target* target = state_->swapchain.acquire(drawList.size);
    if (!target)
        return false;
    state_->draw(*target, drawList);
    if (!state_->swapchain.present())
        return false;
    state_->shown = hash;
    return true;
}

} // namespace fxlab
