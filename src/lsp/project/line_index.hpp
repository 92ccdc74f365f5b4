#pragma once

#include "hlsl/syntax/position.hpp"

namespace fxlab::lsp {

/// A place as the protocol counts it: both from 0, and the character in UTF-16 code units.
struct TextPosition {
    uint32_t line = 0;
    uint32_t character = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the code that it generates
    auto operator<=>(const TextPosition&) const = default;
};

struct TextRange {
    TextPosition start;
    TextPosition end;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the code that it generates
    auto operator<=>(const TextRange&) const = default;
    /// A cursor just after the last character counts.
    bool touches(TextPosition position) const { return start <= position && position <= end; }
};

struct FileRange {
    std::string path;
    TextRange range;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the code that it generates
    auto operator<=>(const FileRange&) const = default;
};

/// Converts between byte offsets, the compiler's lines and columns, and the protocol's positions.
/// A place past the end of its line or of the text is taken as that end.
class LineIndex {
public:
    /// The text must have LF line ends, and outlive the index.
    explicit LineIndex(std::string_view text);

    std::string_view text() const { return text_; }
    uint32_t lineCount() const { return static_cast<uint32_t>(lines_.size()); }
    /// Counted from 0, and without its line end.
    std::string_view line(uint32_t index) const;

    size_t offsetOf(TextPosition position) const;
    size_t offsetOf(hlsl::LineColumn place) const;
    TextPosition positionAt(size_t offset) const;
    hlsl::LineColumn placeAt(size_t offset) const;

    TextRange rangeOf(hlsl::LineColumn begin, hlsl::LineColumn end) const;
    /// A location without a column is its whole line.
    TextRange rangeOf(const Location& location) const;

private:
    struct Line {
        uint32_t start;
        bool isAscii;
    };

    size_t advance(uint32_t line, uint32_t count, bool inUtf16) const;
    TextPosition measure(size_t offset, bool inUtf16) const;

    std::string_view text_;
    std::vector<Line> lines_;
};

/// An editor's text as the compiler takes it, with every position unchanged: CR LF and CR become
/// LF, and a byte-order mark becomes a space.
std::string normalizeText(std::string_view text);

} // namespace fxlab::lsp
