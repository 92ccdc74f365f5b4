#include "gpu/commands.hpp"

#include <algorithm>
#include <cstring>

namespace fxlab::gpu {
namespace {

/// Small enough to stay in a CPU's cache between the two copies that a software device makes.
constexpr uint64_t stagingBytes = 8 << 20;

struct Scope {
    VkPipelineStageFlags2 stages;
    VkAccessFlags2 access;
    VkImageLayout layout;
};

Scope scopeOf(Access access) {
    constexpr VkPipelineStageFlags2 shaders =
        VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT | VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
    constexpr VkAccessFlags2 colors =
        VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT;
    switch (access) {
    case Access::None: break;
    case Access::Read:
        return {shaders, VK_ACCESS_2_MEMORY_READ_BIT, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
    case Access::Storage:
        return {shaders, VK_ACCESS_2_SHADER_READ_BIT | VK_ACCESS_2_SHADER_WRITE_BIT,
                VK_IMAGE_LAYOUT_GENERAL};
    case Access::ColorTarget:
        return {VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, colors,
                VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL};
    case Access::DepthTarget:
        // Resolving depth counts as colour output.
        return {VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
                    VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT |
                    VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
                VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
                    VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT | colors,
                VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL};
    case Access::CopySource:
        return {VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT, VK_ACCESS_2_TRANSFER_READ_BIT,
                VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL};
    case Access::CopyDestination:
        return {VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT, VK_ACCESS_2_TRANSFER_WRITE_BIT,
                VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL};
    }
    return {VK_PIPELINE_STAGE_2_NONE, VK_ACCESS_2_NONE, VK_IMAGE_LAYOUT_UNDEFINED};
}

VkImageMemoryBarrier2 imageBarrier(const Image& image, VkImageSubresourceRange range, Access before,
                                   Access after) {
    const Scope from = scopeOf(before);
    const Scope to = scopeOf(after);
    return {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
            nullptr,
            from.stages,
            from.access,
            to.stages,
            to.access,
            from.layout,
            to.layout,
            VK_QUEUE_FAMILY_IGNORED,
            VK_QUEUE_FAMILY_IGNORED,
            image.handle(),
            range};
}

VkBufferMemoryBarrier2 bufferBarrier(const Buffer& buffer, const Scope& from, const Scope& to) {
    return {VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER_2,
            nullptr,
            from.stages,
            from.access,
            to.stages,
            to.access,
            VK_QUEUE_FAMILY_IGNORED,
            VK_QUEUE_FAMILY_IGNORED,
            buffer.handle(),
            0,
            VK_WHOLE_SIZE};
}

VkOffset3D farCorner(VkExtent3D extent) {
    return {static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), 1};
}

Blob depthFrom24Bits(const Blob& packed) {
    constexpr uint32_t mask = 0xFFFFFF;
    std::vector<float> depths(packed.size() / sizeof(uint32_t));
    for (size_t i = 0; i < depths.size(); ++i) {
        uint32_t word = 0;
        std::memcpy(&word, packed.data() + i * sizeof word, sizeof word);
        depths[i] = static_cast<float>(word & mask) / mask;
    }
    return Blob(std::move(depths));
}

} // namespace

VkImageLayout layoutFor(Access access) {
    return scopeOf(access).layout;
}

VkClearValue clearValueOf(Format format, const Vec4& value) {
    VkClearValue clear{};
    if (infoOf(format).kind == FormatClass::Depth) {
        clear.depthStencil = {value.x, 0};
        return clear;
    }
    for (int i = 0; i < 4; ++i) {
        if (scalarOf(format) == Scalar::Float)
            clear.color.float32[i] = value[i];
        else
            clear.color.uint32[i] = static_cast<uint32_t>(
                static_cast<int64_t>(std::clamp<double>(value[i], INT32_MIN, UINT32_MAX)));
    }
    return clear;
}

Commands::Batch::Batch(Context& context)
    : pool(context, vkCreateCommandPool,
           VkCommandPoolCreateInfo{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                   .queueFamilyIndex = context.queueFamily},
           "make a command pool"),
      fence(context, vkCreateFence, VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO},
            "make a fence") {
    const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                           .commandPool = pool,
                                           .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(context.device, &info, &buffer), "make a command buffer");
}

VkCommandBuffer Commands::record() {
    if (context_.abandoned)
        fail({}, "the device is still busy with a frame that never finished");
    if (!std::exchange(recording_, true)) {
        check(vkResetCommandPool(context_.device, batch_.pool, 0), "record commands");
        const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                            .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
        check(vkBeginCommandBuffer(batch_.buffer, &info), "record commands");
    }
    if (!imageBarriers_.empty() || !bufferBarriers_.empty()) {
        const VkDependencyInfo info{
            .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
            .bufferMemoryBarrierCount = static_cast<uint32_t>(bufferBarriers_.size()),
            .pBufferMemoryBarriers = bufferBarriers_.data(),
            .imageMemoryBarrierCount = static_cast<uint32_t>(imageBarriers_.size()),
            .pImageMemoryBarriers = imageBarriers_.data()};
        vkCmdPipelineBarrier2(batch_.buffer, &info);
        imageBarriers_.clear();
        bufferBarriers_.clear();
    }
    return batch_.buffer;
}

void Commands::advance(Usage& usage, Access access) {
    usage.access = access;
    if (access != Access::Read && access != Access::CopySource)
        usage.version = ++lastVersion_;
}

void Commands::use(Image& image, Access access) {
    if (needsBarrier(image.usage.access, access))
        imageBarriers_.push_back(imageBarrier(image, image.whole(), image.usage.access, access));
    advance(image.usage, access);
}

void Commands::use(Buffer& buffer, Access access) {
    if (buffer.usage.access != Access::None && needsBarrier(buffer.usage.access, access))
        bufferBarriers_.push_back(
            bufferBarrier(buffer, scopeOf(buffer.usage.access), scopeOf(access)));
    advance(buffer.usage, access);
}

void Commands::start() {
    check(vkEndCommandBuffer(record()), "record commands");
    recording_ = false;
    staged_ = 0;
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = 1,
                            .pCommandBuffers = &batch_.buffer};
    const std::scoped_lock lock(context_.queueMutex);
    check(vkQueueSubmit(context_.queue, 1, &info, batch_.fence), "draw");
    batch_.running = true;
}

bool Commands::finish(Batch& batch, double seconds) {
    if (!std::exchange(batch.running, false))
        return true;
    const uint64_t nanoseconds =
        seconds > 0 ? static_cast<uint64_t>(std::min(seconds, 1e9) * 1e9) : UINT64_MAX;
    const VkResult result =
        vkWaitForFences(context_.device, 1, batch.fence.address(), VK_TRUE, nanoseconds);
    if (result == VK_TIMEOUT) {
        context_.abandoned = true;
        return false;
    }
    check(result, "draw");
    check(vkResetFences(context_.device, 1, batch.fence.address()), "draw");
    return true;
}

bool Commands::submit(double seconds) {
    start();
    return finish(other_, seconds) && finish(batch_, seconds);
}

uint64_t Commands::stage(Bytes bytes) {
    constexpr uint64_t alignment = 16; // The largest texel or block.
    if (staged_ > 0 && staged_ + bytes.size() > batch_.staging->size()) {
        start();
        std::swap(batch_, other_);
        finish(batch_, 0);
    }
    if (!batch_.staging || bytes.size() > batch_.staging->size()) {
        // Allocating may throw, and what is then destroyed must not be in use.
        finish(other_, 0);
        batch_.staging = std::make_unique<Buffer>(
            context_, std::max<uint64_t>(bytes.size(), stagingBytes), Residence::Upload);
    }
    std::memcpy(batch_.staging->mapped() + staged_, bytes.data(), bytes.size());
    return std::exchange(staged_, (staged_ + bytes.size() + alignment - 1) / alignment * alignment);
}

void Commands::releaseStaging() {
    batch_.staging.reset();
    other_.staging.reset();
}

void Commands::upload(Image& image) {
    const fxlab::Image& source = image.shape();
    use(image, Access::CopyDestination);
    for (uint32_t level = 0; level < source.levels; ++level) {
        const VkBufferImageCopy copy{.bufferOffset = stage(source.data.bytes().subspan(
                                         source.levelOffset(level), source.levelSize(level))),
                                     .imageSubresource = {image.aspects(), level, 0, source.layers},
                                     .imageExtent = image.extent(level)};
        vkCmdCopyBufferToImage(record(), batch_.staging->handle(), image.handle(),
                               layoutFor(Access::CopyDestination), 1, &copy);
    }
}

void Commands::upload(Buffer& buffer, Bytes contents) {
    if (contents.size() < buffer.size()) {
        use(buffer, Access::CopyDestination);
        vkCmdFillBuffer(record(), buffer.handle(), 0, VK_WHOLE_SIZE, 0);
    }
    if (!contents.empty())
        use(buffer, Access::CopyDestination);
    for (uint64_t done = 0; done < contents.size(); done += stagingBytes) {
        const Bytes part = contents.subspan(done, std::min(stagingBytes, contents.size() - done));
        const VkBufferCopy copy{stage(part), done, part.size()};
        vkCmdCopyBuffer(record(), batch_.staging->handle(), buffer.handle(), 1, &copy);
    }
}

void Commands::clear(Image& image, const Vec4& value) {
    use(image, Access::CopyDestination);
    const VkClearValue clear = clearValueOf(image.shape().format, value);
    const VkImageSubresourceRange range = image.whole();
    if (image.aspects() == VK_IMAGE_ASPECT_COLOR_BIT)
        vkCmdClearColorImage(record(), image.handle(), layoutFor(Access::CopyDestination),
                             &clear.color, 1, &range);
    else
        vkCmdClearDepthStencilImage(record(), image.handle(), layoutFor(Access::CopyDestination),
                                    &clear.depthStencil, 1, &range);
}

void Commands::copy(Image& from, Image& to) {
    use(from, Access::CopySource);
    use(to, Access::CopyDestination);
    const VkImageSubresourceLayers layers{to.aspects(), 0, 0, to.shape().layers};
    const VkImageCopy region{.srcSubresource = layers,
                             .dstSubresource = layers,
                             .extent = {std::min(from.shape().width, to.shape().width),
                                        std::min(from.shape().height, to.shape().height), 1}};
    vkCmdCopyImage(record(), from.handle(), layoutFor(Access::CopySource), to.handle(),
                   layoutFor(Access::CopyDestination), 1, &region);
}

void Commands::makeMips(Image& image) {
    const fxlab::Image& shape = image.shape();
    use(image, Access::CopyDestination);
    // Each level turns into a source once it is written, so all end up as sources.
    for (uint32_t level = 0; level < shape.levels; ++level) {
        VkCommandBuffer commands = record();
        if (level > 0) {
            const VkImageBlit blit{{image.aspects(), level - 1, 0, shape.layers},
                                   {{}, farCorner(image.extent(level - 1))},
                                   {image.aspects(), level, 0, shape.layers},
                                   {{}, farCorner(image.extent(level))}};
            vkCmdBlitImage(commands, image.handle(), layoutFor(Access::CopySource), image.handle(),
                           layoutFor(Access::CopyDestination), 1, &blit,
                           scalarOf(shape.format) == Scalar::Float ? VK_FILTER_LINEAR
                                                                   : VK_FILTER_NEAREST);
        }
        imageBarriers_.push_back(imageBarrier(image, {image.aspects(), level, 1, 0, shape.layers},
                                              Access::CopyDestination, Access::CopySource));
    }
    record();
    image.usage.access = Access::CopySource;
}

Blob Commands::finishDownload(const Buffer& landing, uint64_t size) {
    bufferBarriers_.push_back(
        bufferBarrier(landing, scopeOf(Access::CopyDestination),
                      {VK_PIPELINE_STAGE_2_HOST_BIT, VK_ACCESS_2_HOST_READ_BIT}));
    submit();
    return Blob(std::vector(landing.mapped(), landing.mapped() + size));
}

fxlab::Image Commands::download(Image& image, uint32_t layer) {
    const fxlab::Image& shape = image.shape();
    const bool hasStencil = shape.format == Format::DepthStencil;
    fxlab::Image result{.format = hasStencil ? Format::Depth32F : shape.format,
                        .srgb = shape.srgb,
                        .grey = shape.grey,
                        .width = shape.width,
                        .height = shape.height};
    const Buffer landing(context_, result.levelSize(0), Residence::Download);
    use(image, Access::CopySource);
    const VkBufferImageCopy copy{
        .imageSubresource = {image.aspects() & ~VK_IMAGE_ASPECT_STENCIL_BIT, 0, layer, 1},
        .imageExtent = {shape.width, shape.height, 1}};
    vkCmdCopyImageToBuffer(record(), image.handle(), layoutFor(Access::CopySource),
                           landing.handle(), 1, &copy);
    result.data = finishDownload(landing, result.levelSize(0));
    if (hasStencil && context_.depthStencilFormat == VK_FORMAT_D24_UNORM_S8_UINT)
        result.data = depthFrom24Bits(result.data);
    return result;
}

Blob Commands::download(Buffer& buffer) {
    const Buffer landing(context_, buffer.size(), Residence::Download);
    use(buffer, Access::CopySource);
    const VkBufferCopy copy{0, 0, buffer.size()};
    vkCmdCopyBuffer(record(), buffer.handle(), landing.handle(), 1, &copy);
    return finishDownload(landing, buffer.size());
}

} // namespace fxlab::gpu
