#pragma once

#include <cstddef>
#include <functional>

namespace fxlab {

/// At least 1.
unsigned coreCount();

/// Calls `body` for each index below `count`, on all cores, and returns when all are done.
/// If calls throw, the exception of the lowest index is rethrown, as in a plain loop.
void parallelFor(size_t count, const std::function<void(size_t)>& body);

} // namespace fxlab
