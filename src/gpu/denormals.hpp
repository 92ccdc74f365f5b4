#pragma once

#include <cfenv>

namespace fxlab::gpu {

/// While it lives, this thread's arithmetic takes denormal numbers for zero, and so does that of
/// any thread started from it. It does nothing on processors other than x86-64.
class FlushedDenormals {
public:
    explicit FlushedDenormals(bool wanted);
    FlushedDenormals(const FlushedDenormals&) = delete;
    FlushedDenormals& operator=(const FlushedDenormals&) = delete;
    ~FlushedDenormals() { std::fesetenv(&before_); }

private:
    std::fenv_t before_{};
};

} // namespace fxlab::gpu
