#include "asset/memory.hpp"

#include "base/pages.hpp"

#include <sys/mman.h>

#include <cstdlib>

namespace fxlab {
namespace {

constexpr size_t hugePage = 2 << 20;

/// Straight from the system, since memory that malloc hands out again already has small pages.
std::shared_ptr<void> mapHugePages(size_t size) {
    const size_t reserved = roundUp(size, hugePage) + hugePage;
    void* start =
        ::mmap(nullptr, reserved, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) // NOLINT(performance-no-int-to-ptr): the macro is the system's
        throw std::bad_alloc();
    void* aligned = start;
    size_t room = reserved;
    std::align(hugePage, size, aligned, room);
    preferHugePages({static_cast<const std::byte*>(aligned), size / hugePage * hugePage});
    return {aligned, [=](void* /*aligned*/) { ::munmap(start, reserved); }};
}

std::shared_ptr<void> allocateSmall(size_t size) {
    void* address = nullptr;
    if (::posix_memalign(&address, 64, size) != 0)
        throw std::bad_alloc();
    return {address, std::free};
}

} // namespace

WritableBlob allocateBlob(size_t size) {
    const std::shared_ptr<void> memory = size < hugePage ? allocateSmall(size) : mapHugePages(size);
    return {{memory, Bytes(static_cast<const std::byte*>(memory.get()), size)},
            static_cast<uint8_t*>(memory.get())};
}

} // namespace fxlab
