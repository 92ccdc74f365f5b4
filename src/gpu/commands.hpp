#pragma once

#include "gpu/objects.hpp"

namespace fxlab::gpu {

VkImageLayout layoutFor(Access access);
VkClearValue clearValueOf(Format format, const Vec4& value);

/// Records work for the device, with the barriers and the staging memory that it needs.
class Commands {
public:
    explicit Commands(Context& context) : context_(context), batch_(context), other_(context) {}

    /// The buffer to record into. The barriers asked for so far come before what is recorded next.
    VkCommandBuffer record();

    /// Asks for whatever barrier the resource needs before this access.
    void use(Image& image, Access access);
    void use(Buffer& buffer, Access access);

    /// Runs what was recorded, and waits. False if that takes longer than `seconds`, after which
    /// the device is abandoned. With 0, it waits for as long as it takes.
    bool submit(double seconds = 0);

    /// These may start what is recorded, to reuse the staging memory.
    void upload(Image& image);
    void upload(Buffer& buffer, Bytes contents);
    void clear(Image& image, const Vec4& value);
    /// The part of the first level that both have, from the first row and column.
    void copy(Image& from, Image& to);
    void makeMips(Image& image);
    /// Gives staging memory back. Call it only when nothing is recorded.
    void releaseStaging();

    /// These submit. A depth-stencil image gives its depth, as Depth32F.
    fxlab::Image download(Image& image, uint32_t layer);
    Blob download(Buffer& buffer);

private:
    /// There are two, so that the host fills one's staging memory while the device drains the
    /// other's.
    struct Batch {
        explicit Batch(Context& context);

        OwnedCommandPool pool;
        OwnedFence fence;
        VkCommandBuffer buffer = VK_NULL_HANDLE;
        std::unique_ptr<Buffer> staging;
        bool running = false;
    };

    /// Hands what was recorded to the device.
    void start();
    /// As submit waits.
    bool finish(Batch& batch, double seconds);
    /// Copies the bytes to staging memory, and returns their offset there.
    uint64_t stage(Bytes bytes);
    Blob finishDownload(const Buffer& landing, uint64_t size);
    void advance(Usage& usage, Access access);

    Context& context_;
    Batch batch_; ///< The one to record into.
    Batch other_;
    bool recording_ = false;
    std::vector<VkImageMemoryBarrier2> imageBarriers_;
    std::vector<VkBufferMemoryBarrier2> bufferBarriers_;
    uint64_t staged_ = 0;
    uint64_t lastVersion_ = 0;
};

} // namespace fxlab::gpu
