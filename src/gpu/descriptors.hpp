#pragma once

#include "gpu/resident.hpp"

namespace fxlab::gpu {

/// The constants, indices and descriptor sets of one frame at a time.
class Descriptors {
public:
    explicit Descriptors(const Context& context) : context_(context) {}

    /// Drops the last frame's sets, which must no longer be in use, and takes the plan's constants.
    void beginFrame(const Resident& resident, const FramePlan& plan);

    /// Makes FramePlan::indices the index buffer.
    void bindFrameIndices(VkCommandBuffer commands) const;

    /// Binds all that a draw reads and writes.
    void bind(VkCommandBuffer commands, const Draw& draw);

private:
    VkDescriptorSet allocate(VkDescriptorSetLayout layout);
    VkDescriptorSet write(const Draw& draw, const Pipeline& pipeline);

    const Context& context_;
    const Resident* resident_ = nullptr;
    const FramePlan* plan_ = nullptr;
    std::unique_ptr<Buffer> constants_;
    std::unique_ptr<Buffer> indices_;
    std::vector<OwnedDescriptorPool> pools_;
    size_t currentPool_ = 0;
    std::vector<VkDescriptorSet> setOfSetup_;
    std::vector<uint32_t> offsets_;
};

} // namespace fxlab::gpu
