#pragma once

#include "base/blob.hpp"

/// Advice to the system on the whole pages within a range of memory.
namespace fxlab {

/// Memory that is not yet touched then costs far less to touch.
void preferHugePages(Bytes range);

/// Gives the memory back. Nothing may read the range afterwards.
void discardPages(Bytes range);

} // namespace fxlab
