#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace fxlab {

using Bytes = std::span<const std::byte>;

inline Bytes bytesOf(std::string_view text) {
    return std::as_bytes(std::span(text));
}

inline std::string_view textOf(Bytes bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Immutable bytes that are cheap to copy and to slice, wherever they live.
class Blob {
public:
    Blob() = default;
    Blob(std::shared_ptr<const void> owner, Bytes bytes)
        : owner_(std::move(owner)), bytes_(bytes) {}

    template <class T>
    explicit Blob(std::vector<T> elements) {
        auto owner = std::make_shared<const std::vector<T>>(std::move(elements));
        bytes_ = std::as_bytes(std::span(*owner));
        owner_ = std::move(owner);
    }

    Bytes bytes() const { return bytes_; }
    const std::byte* data() const { return bytes_.data(); }
    size_t size() const { return bytes_.size(); }
    bool empty() const { return bytes_.empty(); }

    /// The range must lie within the blob.
    Blob slice(size_t offset, size_t size) const { return {owner_, bytes_.subspan(offset, size)}; }

private:
    std::shared_ptr<const void> owner_;
    Bytes bytes_;
};

} // namespace fxlab
