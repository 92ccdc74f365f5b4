#include "base/hash.hpp"

#include <fmt/core.h>
#include <xxhash.h>
#ifdef FXLAB_XXHASH_DISPATCH
#include <xxh_x86dispatch.h> // The same hashes, with the widest vectors that the processor has.
#endif

namespace fxlab {

uint64_t hashBytes(Bytes bytes, uint64_t seed) {
    return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::string digestOf(Bytes bytes) {
    const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

} // namespace fxlab
