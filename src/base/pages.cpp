#include "base/pages.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace fxlab {
namespace {

void advise(Bytes range, int advice) {
    const auto page = static_cast<size_t>(::sysconf(_SC_PAGESIZE));
    void* start = const_cast<std::byte*>(range.data());
    size_t size = range.size();
    if (std::align(page, page, start, size))
        ::madvise(start, size / page * page, advice);
}

} // namespace

void preferHugePages([[maybe_unused]] Bytes range) {
#ifdef MADV_HUGEPAGE
    advise(range, MADV_HUGEPAGE);
#endif
}

void discardPages(Bytes range) {
    advise(range, MADV_DONTNEED);
}

} // namespace fxlab
