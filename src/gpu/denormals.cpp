#include "gpu/denormals.hpp"

#if defined(__x86_64__) || defined(_M_X64)
#include <pmmintrin.h>
#endif

namespace fxlab::gpu {

FlushedDenormals::FlushedDenormals([[maybe_unused]] bool wanted) {
    std::fegetenv(&before_);
#if defined(__x86_64__) || defined(_M_X64)
    if (wanted)
        _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
}

} // namespace fxlab::gpu
