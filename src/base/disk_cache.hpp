#pragma once

#include "base/blob.hpp"

#include <optional>
#include <string>

namespace fxlab {

/// Results kept between runs, under keys that stand for all that they were made from. Processes
/// may share it. It never fails: an entry that is damaged or cannot be written is only missed.
class DiskCache {
public:
    /// With no folder, it keeps nothing.
    explicit DiskCache(std::string folder = {}) : folder_(std::move(folder)) {}

    /// $XDG_CACHE_HOME/fxlab, or ~/.cache/fxlab.
    static DiskCache ofUser();

    std::optional<Blob> find(const std::string& key) const;
    void store(const std::string& key, Bytes contents) const;

private:
    std::string folder_;
};

} // namespace fxlab
