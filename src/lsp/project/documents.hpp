#pragma once

#include "hlsl/file_provider.hpp"

#include <map>

namespace fxlab::lsp {

/// The one spelling by which the server knows a file: absolute, with forward slashes, with no "."
/// or "..", and with a drive's letter in lower case.
std::string normalPath(std::string_view path);

bool startsWithDrive(std::string_view path);
/// False for the name of a document that is no file, such as "untitled:1".
bool isFilePath(std::string_view path);

/// The files, or the folders, directly within a folder, sorted. Hidden ones are left out, and so
/// are links to folders, which may lead in a circle.
std::vector<std::string> filesIn(const std::string& folder);
std::vector<std::string> foldersIn(const std::string& folder);

/// Differs whenever the text of a file may have changed.
struct Revision {
    uint64_t edit = 0; ///< 0 unless the file is open.
    FileStamp stamp;

    bool operator==(const Revision&) const = default;
};

/// The files that some result was made from, or would have been had they existed.
using Dependencies = std::map<std::string, Revision>;

/// The text that the editor has open, in front of the disk. All paths are normal.
class Documents : public hlsl::FileProvider {
public:
    void set(const std::string& path, std::string text);
    void close(const std::string& path) { open_.erase(path); }
    bool isOpen(const std::string& path) const { return open_.contains(path); }
    std::vector<std::string> openPaths() const;

    Revision revisionOf(const std::string& path) const;
    Dependencies dependenciesOn(const std::vector<std::string>& paths) const;
    bool areCurrent(const Dependencies& dependencies) const;

    std::optional<std::string> find(std::string_view folder,
                                    std::string_view written) const override;
    std::shared_ptr<const Source> read(const std::string& path,
                                       const Location& wantedAt) const override;
    /// An empty text if the file cannot be read.
    std::shared_ptr<const Source> readOrEmpty(const std::string& path) const;

private:
    struct Document {
        std::shared_ptr<const Source> source;
        uint64_t edit = 0;
    };

    std::map<std::string, Document> open_;
    uint64_t edits_ = 0;
};

} // namespace fxlab::lsp
