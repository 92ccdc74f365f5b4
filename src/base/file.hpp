#pragma once

#include "base/blob.hpp"
#include "base/diagnostic.hpp"

#include <optional>

/// Files and paths. Paths are UTF-8 strings, which keeps <filesystem> out of headers.
namespace fxlab {

/// The folder part of a path; empty for a bare name.
std::string folderOf(std::string_view path);
std::string fileNameOf(std::string_view path);
/// The file name without its extension.
std::string stemOf(std::string_view path);
/// In lower case, with the dot.
std::string extensionOf(std::string_view path);
/// `path` taken relative to `folder`, unless it is absolute.
std::string joinPath(std::string_view folder, std::string_view path);

bool isFile(const std::string& path);
bool isFolder(const std::string& path);

/// Differs whenever a file is written, replaced, made or removed. All zero for a missing file.
struct FileStamp {
    int64_t changed = 0; ///< Nanoseconds since the epoch.
    uint64_t size = 0;
    uint64_t identity = 0;

    bool operator==(const FileStamp&) const = default;
};

FileStamp stampOf(const std::string& path);

/// Makes a folder and those above it. False if it is not there afterwards.
bool makeFolders(const std::string& path);

/// The names in a folder, sorted, as far as they can be read.
std::vector<std::string> entriesOf(const std::string& folder);

/// Every file below a folder, sorted. Hidden folders are passed over.
std::vector<std::string> filesUnder(const std::string& folder);

/// Finds a path as written on Windows: backslashes separate, and letter case does not matter.
std::optional<std::string> findFile(std::string_view folder, std::string_view written);

/// Throws an Error at `wantedAt`, or at the file itself if that is empty.
Blob readFile(const std::string& path, const Location& wantedAt = {});

/// Up to `size` bytes from `offset` on; fewer where the file ends.
Blob readFilePart(const std::string& path, uint64_t offset, uint64_t size,
                  const Location& wantedAt = {});

/// Like readFile, without the copy. The file must be replaced, never rewritten, while in use.
Blob mapFile(const std::string& path, const Location& wantedAt = {});

/// Reads a text file in any encoding that decodeText knows.
std::shared_ptr<const Source> readSource(const std::string& path, const Location& wantedAt = {});

/// Writes the parts, in order, so that `path` holds either its old contents or all of the new.
/// A failure is the machine's fault.
void writeFile(const std::string& path, std::span<const Bytes> parts);
void writeFile(const std::string& path, Bytes contents);

/// Throws what writeFile would if it could not create `path`, so that long work can fail early.
void requireWritable(const std::string& path);

} // namespace fxlab
