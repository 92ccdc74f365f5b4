#include "lsp/project/line_index.hpp"

#include <algorithm>

namespace fxlab::lsp {
namespace {

/// How many characters, or UTF-16 code units, begin with a byte of UTF-8.
uint32_t unitsOf(char c, bool inUtf16) {
    const auto byte = static_cast<unsigned char>(c);
    if ((byte & 0xC0) == 0x80)
        return 0;
    return inUtf16 && byte >= 0xF0 ? 2 : 1;
}

} // namespace

LineIndex::LineIndex(std::string_view text) : text_(text), lines_{{0, true}} {
    for (size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\n')
            lines_.push_back({static_cast<uint32_t>(i + 1), true});
        else if ((text[i] & 0x80) != 0)
            lines_.back().isAscii = false;
    }
}

std::string_view LineIndex::line(uint32_t index) const {
    if (index >= lines_.size())
        return {};
    const size_t end = index + 1 < lines_.size() ? lines_[index + 1].start - 1 : text_.size();
    return text_.substr(lines_[index].start, end - lines_[index].start);
}

size_t LineIndex::advance(uint32_t index, uint32_t count, bool inUtf16) const {
    if (index >= lines_.size())
        return text_.size();
    const std::string_view text = line(index);
    if (lines_[index].isAscii)
        return lines_[index].start + std::min<size_t>(count, text.size());
    size_t bytes = 0;
    for (; bytes < text.size() && unitsOf(text[bytes], inUtf16) <= count; ++bytes)
        count -= unitsOf(text[bytes], inUtf16);
    return lines_[index].start + bytes;
}

TextPosition LineIndex::measure(size_t offset, bool inUtf16) const {
    offset = std::min(offset, text_.size());
    const auto found = std::ranges::upper_bound(lines_, offset, {}, &Line::start) - 1;
    TextPosition position{static_cast<uint32_t>(found - lines_.begin()),
                          static_cast<uint32_t>(offset - found->start)};
    if (!found->isAscii) {
        const std::string_view before = text_.substr(found->start, position.character);
        position.character = 0;
        for (const char c : before)
            position.character += unitsOf(c, inUtf16);
    }
    return position;
}

size_t LineIndex::offsetOf(TextPosition position) const {
    return advance(position.line, position.character, true);
}

size_t LineIndex::offsetOf(hlsl::LineColumn place) const {
    return advance(std::max(place.line, 1U) - 1, std::max(place.column, 1U) - 1, false);
}

TextPosition LineIndex::positionAt(size_t offset) const {
    return measure(offset, true);
}

hlsl::LineColumn LineIndex::placeAt(size_t offset) const {
    const TextPosition position = measure(offset, false);
    return {position.line + 1, position.character + 1};
}

TextRange LineIndex::rangeOf(hlsl::LineColumn begin, hlsl::LineColumn end) const {
    return {positionAt(offsetOf(begin)), positionAt(offsetOf(std::max(begin, end)))};
}

TextRange LineIndex::rangeOf(const Location& location) const {
    const uint32_t end = location.column == 0 ? UINT32_MAX : location.column + location.length;
    return rangeOf({location.line, location.column}, {location.line, end});
}

std::string normalizeText(std::string_view text) {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    std::string result;
    result.reserve(text.size());
    if (text.starts_with(byteOrderMark)) {
        text.remove_prefix(byteOrderMark.size());
        result += ' ';
    }
    for (size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r')
            result += text[i];
        else if (i + 1 == text.size() || text[i + 1] != '\n')
            result += '\n';
    }
    return result;
}

} // namespace fxlab::lsp
