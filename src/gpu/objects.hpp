#pragma once

#include "frame/plan/plan.hpp"
#include "gpu/memory.hpp"

/// Images, buffers and samplers on a device.
namespace fxlab::gpu {

VkFormat formatOf(const Context& context, Format format, bool srgb = false);
VkFormat formatOf(Words32 words);
/// Whether a typed buffer with such elements has to be viewed one component at a time.
bool isViewedByComponent(const Context& context, Words32 texel);

/// What was last done to a resource.
struct Usage {
    Access access = Access::None;
    uint64_t version = 0; ///< Differs after each write, and between resources.
};

class Image {
public:
    /// `shape` is `desc.shapeAt` the output's size. The contents are undefined at first.
    Image(const Context& context, const ImageDesc& desc, fxlab::Image shape,
          ImageArena* arena = nullptr);

    VkImage handle() const { return image_; }
    const fxlab::Image& shape() const { return shape_; }
    VkImageAspectFlags aspects() const { return aspects_; }
    VkImageSubresourceRange whole() const { return {aspects_, 0, shape_.levels, 0, shape_.layers}; }
    VkExtent3D extent(uint32_t level = 0) const;

    /// For reading: all levels, and of a depth buffer only the depth.
    VkImageView readView(const ImageView& view);
    /// For drawing or storing to: the first level.
    VkImageView writeView(const ImageView& view);

    Usage usage;
    std::vector<uint64_t>
        madeFrom; ///< For each layer, the key of the reusable pass that filled it.

private:
    VkImageView viewOf(const ImageView& view, bool forWriting);

    struct CachedView {
        ImageView view;
        bool forWriting;
        OwnedImageView handle;
    };

    const Context& context_;
    fxlab::Image shape_;
    VkImageAspectFlags aspects_;
    Allocation memory_;
    OwnedImage image_;
    std::vector<CachedView> views_;
};

class Buffer {
public:
    /// `written` is whether shaders may write it.
    Buffer(const Context& context, uint64_t size, Residence residence, bool written = false);

    VkBuffer handle() const { return buffer_; }
    uint64_t size() const { return size_; }
    std::byte* mapped() const { return mapped_; }
    const VkBufferView* texelView(Words32 texel);

    Usage usage;
    Blob contents; ///< What it was filled from, kept so that its address goes on naming it.

private:
    const Context& context_;
    uint64_t size_;
    bool written_;
    Allocation memory_;
    OwnedBuffer buffer_;
    std::byte* mapped_ = nullptr;
    std::map<VkFormat, OwnedBufferView> views_;
};

OwnedSampler makeSampler(const Context& context, const SamplerDesc& desc);

} // namespace fxlab::gpu
