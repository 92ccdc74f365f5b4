#include "base/disk_cache.hpp"

#include "base/file.hpp"
#include "base/hash.hpp"

#include <array>
#include <cstdlib>
#include <cstring>

namespace fxlab {
namespace {

/// An entry starts with this. The key is part of it, so a file under another's name is damaged.
uint64_t checksumOf(const std::string& key, Bytes contents) {
    return hashBytes(contents, hashBytes(bytesOf(key)));
}

} // namespace

DiskCache DiskCache::ofUser() {
    if (const char* base = std::getenv("XDG_CACHE_HOME"); base && *base)
        return DiskCache(joinPath(base, "fxlab"));
    if (const char* home = std::getenv("HOME"); home && *home)
        return DiskCache(joinPath(home, ".cache/fxlab"));
    return DiskCache();
}

std::optional<Blob> DiskCache::find(const std::string& key) const {
    const std::string path = joinPath(folder_, key);
    if (folder_.empty() || !isFile(path))
        return std::nullopt;
    try {
        const Blob entry = readFile(path);
        uint64_t checksum = 0;
        if (entry.size() < sizeof checksum)
            return std::nullopt;
        std::memcpy(&checksum, entry.data(), sizeof checksum);
        const Blob contents = entry.slice(sizeof checksum, entry.size() - sizeof checksum);
        return checksum == checksumOf(key, contents.bytes()) ? std::optional(contents)
                                                             : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
}

void DiskCache::store(const std::string& key, Bytes contents) const {
    const std::string path = joinPath(folder_, key);
    if (folder_.empty() || !makeFolders(folderOf(path)))
        return;
    const uint64_t checksum = checksumOf(key, contents);
    try {
        writeFile(path, std::array{Bytes(std::as_bytes(std::span(&checksum, 1))), contents});
    } catch (const Error&) {
        // The next run makes it again.
    }
}

} // namespace fxlab
