#include "asset/memory.hpp"

#include <sys/mman.h>

#include <cstdlib>

namespace fxlab {

WritableBlob allocateBlob(size_t size) {
    constexpr size_t hugePage = 2 << 20;
    void* address = nullptr;
    if (::posix_memalign(&address, size < hugePage ? 64 : hugePage, size) != 0)
        throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (size >= hugePage)
        ::madvise(address, size / hugePage * hugePage, MADV_HUGEPAGE);
#endif
    return {{std::shared_ptr<void>(address, std::free),
             Bytes(static_cast<const std::byte*>(address), size)},
            static_cast<uint8_t*>(address)};
}

} // namespace fxlab
