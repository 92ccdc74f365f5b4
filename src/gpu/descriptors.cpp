#include "gpu/descriptors.hpp"

#include <algorithm>
#include <deque>

namespace fxlab::gpu {
namespace {

void fill(const Context& context, std::unique_ptr<Buffer>& buffer, Bytes contents) {
    if (!buffer || buffer->size() < contents.size())
        buffer = std::make_unique<Buffer>(context, contents.size() * 2, Residence::Upload);
    std::copy(contents.begin(), contents.end(), buffer->mapped());
}

OwnedDescriptorPool makePool(const Context& context) {
    constexpr uint32_t sets = 256;
    std::vector<VkDescriptorPoolSize> sizes;
    for (int type = VK_DESCRIPTOR_TYPE_SAMPLER; type <= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
         ++type)
        sizes.push_back({static_cast<VkDescriptorType>(type), sets * 8});
    return {context, vkCreateDescriptorPool,
            VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0,
                                       sets, static_cast<uint32_t>(sizes.size()), sizes.data()},
            "make a descriptor pool"};
}

} // namespace

void Descriptors::beginFrame(const Resident& resident, const FramePlan& plan) {
    resident_ = &resident;
    plan_ = &plan;
    for (const OwnedDescriptorPool& pool : pools_)
        check(vkResetDescriptorPool(context_.device, pool, 0), "reset a descriptor pool");
    currentPool_ = 0;
    setOfSetup_.assign(resident.resources->setups.size(), VK_NULL_HANDLE);
    fill(context_, constants_, plan.constants);
    fill(context_, indices_, std::as_bytes(std::span(plan.indices)));
}

void Descriptors::bindFrameIndices(VkCommandBuffer commands) const {
    vkCmdBindIndexBuffer(commands, indices_->handle(), 0, VK_INDEX_TYPE_UINT32);
}

VkDescriptorSet Descriptors::allocate(VkDescriptorSetLayout layout) {
    for (;; ++currentPool_) {
        const bool fresh = currentPool_ == pools_.size();
        if (fresh)
            pools_.push_back(makePool(context_));
        const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                               nullptr, pools_[currentPool_], 1, &layout};
        VkDescriptorSet set = VK_NULL_HANDLE;
        const VkResult result = vkAllocateDescriptorSets(context_.device, &info, &set);
        if (fresh ||
            (result != VK_ERROR_OUT_OF_POOL_MEMORY && result != VK_ERROR_FRAGMENTED_POOL)) {
            check(result, "make a descriptor set");
            return set;
        }
    }
}

VkDescriptorSet Descriptors::write(const Draw& draw, const Pipeline& pipeline) {
    VkDescriptorSet set = allocate(pipeline.setLayout);
    std::vector<VkWriteDescriptorSet> writes;
    // Writes point into these, so they must not move as they grow.
    std::deque<VkDescriptorBufferInfo> buffers;
    std::deque<VkDescriptorImageInfo> images;
    const auto add = [&](uint32_t binding, VkDescriptorType type) -> VkWriteDescriptorSet& {
        return writes.emplace_back(VkWriteDescriptorSet{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                                        nullptr, set, binding, 0, 1, type});
    };

    const bool dynamic = !pipeline.dynamicOrder.empty();
    for (size_t i = 0; i < pipeline.constants.size(); ++i) {
        buffers.push_back({constants_->handle(),
                           dynamic ? 0 : plan_->constantOffsets[draw.firstOffset + i],
                           pipeline.constants[i].size});
        add(pipeline.constants[i].binding,
            dynamic ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC : VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER)
            .pBufferInfo = &buffers.back();
    }
    for (const Binding& binding : resident_->resources->setups[draw.setup].bindings) {
        VkWriteDescriptorSet& write = add(binding.binding, descriptorTypeOf(binding.kind));
        if (write.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER) {
            buffers.push_back(
                {resident_->buffers[binding.buffer]->handle(), binding.offset, VK_WHOLE_SIZE});
            write.pBufferInfo = &buffers.back();
        } else if (binding.hasBuffer()) {
            write.pTexelBufferView = resident_->buffers[binding.buffer]->texelView(binding.texel);
        } else {
            VkDescriptorImageInfo& info = images.emplace_back();
            write.pImageInfo = &info;
            if (binding.hasSampler())
                info.sampler = pipeline.code.pointSamplers.contains(binding.binding)
                                   ? resident_->pointSamplers.at(binding.sampler)
                                   : resident_->samplers[binding.sampler];
            if (binding.hasImage()) {
                Image& image = *resident_->images[plan_->images[binding.image]];
                info.imageView =
                    binding.writes() ? image.writeView(binding.view) : image.readView(binding.view);
                info.imageLayout = layoutFor(binding.writes() ? Access::Storage : Access::Read);
            }
        }
    }
    vkUpdateDescriptorSets(context_.device, static_cast<uint32_t>(writes.size()), writes.data(), 0,
                           nullptr);
    return set;
}

void Descriptors::bind(VkCommandBuffer commands, const Draw& draw) {
    const Pipeline& pipeline = *resident_->pipelineOfSetup[draw.setup];
    VkDescriptorSet& set = setOfSetup_[draw.setup];
    if (!set || pipeline.dynamicOrder.size() != pipeline.constants.size())
        set = write(draw, pipeline);
    offsets_.clear();
    for (const uint32_t index : pipeline.dynamicOrder)
        offsets_.push_back(plan_->constantOffsets[draw.firstOffset + index]);
    vkCmdBindDescriptorSets(commands, pipeline.bindPoint, pipeline.layout, 0, 1, &set,
                            static_cast<uint32_t>(offsets_.size()), offsets_.data());
}

} // namespace fxlab::gpu
