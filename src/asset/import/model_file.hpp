#pragma once

#include "base/blob.hpp"
#include "base/diagnostic.hpp"

#include <optional>

namespace fxlab {

/// Reads a file from front to back, a few MiB at a time. So a reader can refuse a file by its
/// header, and a large file is never in memory beside its mesh.
/// A view that is returned lasts until the next call of `peek` or `takeLine`.
class ModelFile {
public:
    ModelFile(std::string path, const Location& wantedAt);
    /// One that is in memory already. `path` says where the files that it names are.
    ModelFile(std::string path, Blob contents);

    const std::string& path() const { return path_; }
    uint64_t remaining() const { return size_ - position_; }

    /// The next `size` bytes, or as many as are left.
    std::string_view peek(size_t size);
    /// At most what `peek` has just given.
    void skip(size_t size) { position_ += size; }
    /// As `peek` and then `skip`, but the bytes last.
    Blob take(size_t size);

    /// Before the first line is taken: passes a byte-order mark, and converts UTF-16.
    void startText();
    /// Without its end, which is LF, CRLF or CR, and trimmed. Its encoding is as in the file.
    /// `crAlone` is for a line that binary data follows, whose first byte may look like an LF.
    std::optional<std::string_view> takeLine(bool crAlone = false);

    /// The line that was taken last, or the whole file if there is none. It is slow in a long file.
    Location here() const { return locate(lineNumber_, line_); }
    uint32_t lineNumber() const { return lineNumber_; }
    /// A location that quotes `text` as the line of that number.
    Location locate(uint32_t number, std::string_view text) const;

private:
    std::string path_;
    uint64_t size_ = 0;
    uint64_t position_ = 0;
    Blob buffer_;
    uint64_t bufferStart_ = 0; ///< In the file.
    std::string_view line_;
    uint32_t lineNumber_ = 0;
};

} // namespace fxlab
