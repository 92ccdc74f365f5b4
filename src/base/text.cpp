#include "base/text.hpp"

#include <algorithm>
#include <array>
#include <clocale>
#include <cstdint>
#include <cwctype>
#include <numeric>

namespace fxlab {
namespace {

void appendUtf8(std::string& text, uint32_t code) {
    const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<uint32_t, 4> leads = {0x00, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(leads[tail] | code >> (6 * tail));
    for (int i = tail - 1; i >= 0; --i)
        text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

std::string fromUtf16(std::string_view raw, bool bigEndian) {
    const auto unit = [&](size_t at) {
        const uint32_t first = static_cast<uint8_t>(raw[at]);
        const uint32_t second = static_cast<uint8_t>(raw[at + 1]);
        return bigEndian ? first << 8 | second : second << 8 | first;
    };
    std::string text;
    for (size_t at = 0; at + 1 < raw.size(); at += 2) {
        uint32_t code = unit(at);
        if ((code & 0xFC00) == 0xD800 && at + 3 < raw.size() && (unit(at + 2) & 0xFC00) == 0xDC00) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
        } else if ((code & 0xF800) == 0xD800) {
            code = 0xFFFD;
        }
        appendUtf8(text, code);
    }
    return text;
}

/// The length of the UTF-8 character that `raw` starts with, or 0 if it is malformed.
size_t utf8Length(std::string_view raw) {
    const auto lead = static_cast<uint8_t>(raw[0]);
    if (lead < 0x80)
        return 1;
    const size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    for (size_t i = 1; i < length; ++i)
        if (i >= raw.size() || (raw[i] & 0xC0) != 0x80)
            return 0;
    return length;
}

std::string fromBytes(std::string_view raw) {
    // Windows-1252 differs from Unicode only at 0x80..0x9F.
    constexpr std::u16string_view high = u"€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    std::string text;
    size_t copied = 0;
    for (size_t at = 0; at < raw.size();) {
        if (const size_t length = utf8Length(raw.substr(at))) {
            at += length;
            continue;
        }
        text += raw.substr(copied, at - copied);
        const auto byte = static_cast<uint8_t>(raw[at]);
        appendUtf8(text, byte < 0xA0 ? high[byte - 0x80] : byte);
        copied = ++at;
    }
    return text += raw.substr(copied);
}

std::string toUtf8(std::string_view raw) {
    if (raw.starts_with("\xEF\xBB\xBF"))
        return fromBytes(raw.substr(3));
    if (raw.starts_with("\xFF\xFE") || raw.starts_with("\xFE\xFF"))
        return fromUtf16(raw.substr(2), raw[0] == '\xFE');
    // With no mark, UTF-16 shows in the zero half of its first characters.
    if (raw.size() >= 4 && (raw[0] == 0) != (raw[1] == 0) && (raw[0] == 0) == (raw[2] == 0) &&
        (raw[1] == 0) == (raw[3] == 0))
        return fromUtf16(raw, raw[0] == 0);
    return fromBytes(raw);
}

char lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// Edits that turn one word into the other; swapping two neighbours counts as one.
size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<size_t> older(b.size() + 1);
    std::vector<size_t> previous(b.size() + 1);
    std::vector<size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1,
                               previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

} // namespace

std::string decodeText(Bytes bytes) {
    std::string text = toUtf8(textOf(bytes));
    size_t kept = std::min(text.find('\r'), text.size());
    for (size_t at = kept; at < text.size(); ++at) {
        if (text[at] != '\r')
            text[kept++] = text[at];
        else if (text[at + 1] != '\n')
            text[kept++] = '\n';
    }
    text.resize(kept);
    return text;
}

std::string lowercase(std::string_view text) {
    std::string result(text);
    std::transform(result.begin(), result.end(), result.begin(), lower);
    return result;
}

std::string uppercase(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return result;
}

bool equalIgnoringCase(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return lower(x) == lower(y); });
}

std::string foldFileName(std::string_view name) {
    // The user's locale may be "C", which knows the case of no accented letter.
    static const locale_t unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    const std::string text = lowercase(fromBytes(name));
    std::string folded;
    for (size_t at = 0; at < text.size();) {
        const size_t length = utf8Length(std::string_view(text).substr(at));
        uint32_t code = static_cast<uint8_t>(text[at++]) & (length == 1 ? 0x7F : 0x7F >> length);
        for (size_t i = 1; i < length; ++i)
            code = code << 6 | (text[at++] & 0x3F);
        appendUtf8(folded, unicode ? ::towlower_l(code, unicode) : code);
    }
    return folded;
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (size_t start = 0; start <= text.size();) {
        const size_t end = std::min(text.find(separator, start), text.size());
        parts.emplace_back(text.substr(start, end - start));
        start = end + 1;
    }
    return parts;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
    std::string text;
    for (size_t i = 0; i < parts.size(); ++i)
        (text += i == 0 ? "" : separator) += parts[i];
    return text;
}

std::string didYouMean(std::string_view name, std::span<const std::string> candidates) {
    constexpr size_t longestName = 100;
    const std::string wanted = lowercase(name.substr(0, longestName));
    const std::string* best = nullptr;
    size_t bestDistance = std::max<size_t>(wanted.size() / 3, 1) + 1;
    for (const std::string& candidate : candidates) {
        const size_t distance = editDistance(wanted, lowercase(candidate.substr(0, longestName)));
        if (distance < bestDistance) {
            best = &candidate;
            bestDistance = distance;
        }
    }
    return best ? "; did you mean '" + *best + "'?" : "";
}

std::string suggestFrom(std::string_view name, std::span<const std::string> candidates) {
    std::string near = didYouMean(name, candidates);
    if (!near.empty() || candidates.empty())
        return near;
    const std::string others = join(candidates.first(candidates.size() - 1), ", ");
    return "; expected " + others + (others.empty() ? "" : " or ") + candidates.back();
}

} // namespace fxlab
