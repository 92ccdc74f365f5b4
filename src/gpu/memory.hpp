#pragma once

#include "gpu/context.hpp"

namespace fxlab::gpu {

enum class Residence : uint8_t {
    Device,
    Upload,   ///< Mapped, for the host to write.
    Download, ///< Mapped, for the host to read.
};

/// A place in a block of memory, which lasts while any place in it does.
struct Allocation {
    std::shared_ptr<const OwnedMemory> block;
    uint64_t offset = 0;
};

/// A block of its own.
Allocation allocate(const Context& context, const VkMemoryRequirements& needs, Residence residence);

/// Places images that come and go together in a few large blocks. A driver may allow as few as
/// 4,096 allocations, and a software one touches a large block far faster than many small ones.
class ImageArena {
public:
    /// `expectedBytes` is about what will be asked for in all.
    ImageArena(const Context& context, uint64_t expectedBytes)
        : context_(context), expected_(expectedBytes) {}

    Allocation place(const VkMemoryRequirements& needs);

private:
    const Context& context_;
    uint64_t expected_;
    VkMemoryRequirements block_{};
    Allocation next_;
};

} // namespace fxlab::gpu
