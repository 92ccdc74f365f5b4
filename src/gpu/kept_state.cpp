#include "gpu/kept_state.hpp"

namespace fxlab::gpu {
namespace {

void copyBuffer(Commands& commands, Buffer& from, Buffer& to) {
    commands.use(from, Access::CopySource);
    commands.use(to, Access::CopyDestination);
    const VkBufferCopy whole{0, 0, from.size()};
    vkCmdCopyBuffer(commands.record(), from.handle(), to.handle(), 1, &whole);
}

} // namespace

KeptState::KeptState(const Context& context, Commands& commands, const Resident& resident)
    : commands_(commands) {
    const Resources& resources = *resident.resources;
    // Everything is made before anything is recorded, so that a refusal leaves no command behind.
    for (size_t i = 0; i < resources.images.size(); ++i) {
        Image* image = resident.images[i].get();
        if (const ImageDesc& desc = resources.images[i]; desc.keep || desc.pingPong)
            images_.emplace_back(image, std::make_unique<Image>(context, desc, image->shape()));
    }
    for (size_t i = 0; i < resources.buffers.size(); ++i) {
        Buffer* buffer = resident.buffers[i].get();
        if (resources.buffers[i].written && resources.buffers[i].keep)
            buffers_.emplace_back(
                buffer, std::make_unique<Buffer>(context, buffer->size(), Residence::Device));
    }
    for (const auto& [image, copy] : images_)
        commands.copy(*image, *copy);
    for (const auto& [buffer, copy] : buffers_)
        copyBuffer(commands, *buffer, *copy);
}

void KeptState::restore() {
    for (const auto& [image, copy] : images_) {
        commands_.copy(*copy, *image);
        if (image->shape().levels > 1)
            commands_.makeMips(*image);
    }
    for (const auto& [buffer, copy] : buffers_)
        copyBuffer(commands_, *copy, *buffer);
}

} // namespace fxlab::gpu
