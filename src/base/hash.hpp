#pragma once

#include "base/blob.hpp"

#include <cstdint>
#include <string>

namespace fxlab {

/// XXH3. Stored in files, so it must not change. Chain calls through `seed`.
uint64_t hashBytes(Bytes bytes, uint64_t seed = 0);

/// Mixes numbers and enumerators into a hash. It takes no structs, whose padding is arbitrary.
template <class... Values>
uint64_t hashValues(uint64_t seed, const Values&... values) {
    static_assert((std::is_scalar_v<Values> && ...));
    ((seed = hashBytes(std::as_bytes(std::span(&values, 1)), seed)), ...);
    return seed;
}

/// 128 bits in hexadecimal: wide enough to stand for the bytes, as a cache key does.
std::string digestOf(Bytes bytes);

} // namespace fxlab
