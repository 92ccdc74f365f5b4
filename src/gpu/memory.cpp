#include "gpu/memory.hpp"

#include "base/pages.hpp"

#include <algorithm>

namespace fxlab::gpu {
namespace {

uint32_t memoryTypeFor(const Context& context, const VkMemoryRequirements& needs,
                       Residence residence) {
    constexpr VkMemoryPropertyFlags mappable =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkMemoryPropertyFlags required = residence == Residence::Device ? 0 : mappable;
    const VkMemoryPropertyFlags preferred =
        residence == Residence::Device     ? VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT
        : residence == Residence::Download ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT
                                           : 0;
    for (const VkMemoryPropertyFlags flags : {required | preferred, required}) {
        for (uint32_t type = 0; type < context.memory.memoryTypeCount; ++type) {
            const VkMemoryType& candidate = context.memory.memoryTypes[type];
            if (needs.memoryTypeBits >> type & 1 && (candidate.propertyFlags & flags) == flags &&
                needs.size <= context.memory.memoryHeaps[candidate.heapIndex].size)
                return type;
        }
    }
    failMachine({}, "{} has no memory that can hold {} MiB", context.info.name, needs.size >> 20);
}

} // namespace

Allocation allocate(const Context& context, const VkMemoryRequirements& needs,
                    Residence residence) {
    const uint32_t type = memoryTypeFor(context, needs, residence);
    const auto block = std::make_shared<const OwnedMemory>(
        context, vkAllocateMemory,
        VkMemoryAllocateInfo{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size, type},
        "allocate memory");
    // A software device's memory is this process's own.
    void* address = nullptr;
    if (context.info.kind == "software" &&
        context.memory.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT &&
        vkMapMemory(context.device, *block, 0, VK_WHOLE_SIZE, 0, &address) == VK_SUCCESS) {
        preferHugePages({static_cast<const std::byte*>(address), needs.size});
        vkUnmapMemory(context.device, *block);
    }
    return {block};
}

Allocation ImageArena::place(const VkMemoryRequirements& needs) {
    constexpr uint64_t largestBlock = 256 << 20;
    next_.offset = (next_.offset + needs.alignment - 1) / needs.alignment * needs.alignment;
    if (!next_.block || needs.memoryTypeBits != block_.memoryTypeBits ||
        next_.offset + needs.size > block_.size) {
        // Images take a little more than their texels.
        block_ = {std::max(needs.size, std::min(expected_ + expected_ / 16, largestBlock)),
                  needs.alignment, needs.memoryTypeBits};
        next_ = allocate(context_, block_, Residence::Device);
    }
    expected_ -= std::min(expected_, needs.size);
    return {next_.block, std::exchange(next_.offset, next_.offset + needs.size)};
}

} // namespace fxlab::gpu
