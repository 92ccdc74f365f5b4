#pragma once

#include "base/blob.hpp"
#include "base/pages.hpp"

#include <bit>
#include <cstdint>
#include <cstring>

namespace fxlab {

static_assert(std::endian::native == std::endian::little, "files are read as little-endian");

/// Reads and writes a value at any alignment.
template <class T>
T loadAt(const void* address) {
    T value;
    std::memcpy(&value, address, sizeof(T));
    return value;
}

template <class T>
void storeAt(void* address, const T& value) {
    std::memcpy(address, &value, sizeof(T));
}

constexpr uint64_t roundUp(uint64_t value, uint64_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

/// A blob that its maker may still write to.
struct WritableBlob {
    Blob blob;
    uint8_t* bytes = nullptr;
};

/// Uninitialised and aligned to 64 bytes. Large sizes use huge pages, which are far cheaper to
/// touch for the first time.
WritableBlob allocateBlob(size_t size);

/// An empty vector with room for `capacity` elements, in huge pages if that is large.
template <class T>
std::vector<T> withRoomFor(size_t capacity) {
    std::vector<T> values;
    values.reserve(capacity);
    if (capacity * sizeof(T) >= size_t{4} << 20)
        preferHugePages({reinterpret_cast<const std::byte*>(values.data()), capacity * sizeof(T)});
    return values;
}

/// Likewise, but full of copies of a value.
template <class T>
std::vector<T> largeVector(size_t size, const T& value = {}) {
    std::vector<T> values = withRoomFor<T>(size);
    values.resize(size, value);
    return values;
}

} // namespace fxlab
