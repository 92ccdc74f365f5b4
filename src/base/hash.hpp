#pragma once

#include "base/blob.hpp"

#include <cstdint>
#include <string>

namespace fxlab {

/// XXH3. Stored in files, so it must not change. Chain calls through `seed`.
uint64_t hashBytes(Bytes bytes, uint64_t seed = 0);

/// 128 bits in hexadecimal: wide enough to stand for the bytes, as a cache key does.
std::string digestOf(Bytes bytes);

} // namespace fxlab
