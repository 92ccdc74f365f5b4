#include "viewer/debugger/highlight.hpp"

#include "base/text.hpp"

#include <algorithm>
#include <cctype>

namespace fxlab::viewer {
namespace {

bool isWordIn(std::string_view word, std::string_view spacedWords) {
    return spacedWords.find(" " + std::string(word) + " ") != std::string_view::npos;
}

bool isNameCharacter(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) || c == '_';
}

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

SyntaxClass classOfWord(std::string_view word, std::string_view before, std::string_view after) {
    constexpr std::string_view keywords =
        " break case cbuffer class column_major const continue default discard do else false for "
        "groupshared if in inout interface namespace nointerpolation out packoffset pass precise "
        "register return row_major static struct switch tbuffer technique technique10 technique11 "
        "true typedef uniform while ";
    constexpr std::string_view types = " bool double float half int matrix string uint vector void "
                                       "sampler InputPatch OutputPatch ";
    const std::string_view stem = word.substr(0, word.find_first_of("1234"));
    const bool isResource =
        std::isupper(static_cast<unsigned char>(word.front())) &&
        (word.starts_with("Texture") || word.starts_with("RW") || word.starts_with("Sampler") ||
         word.ends_with("Buffer") || word.ends_with("Stream"));
    const size_t last = before.find_last_not_of(' ');
    const char previous = last == std::string_view::npos ? ' ' : before[last];
    const size_t next = after.find_first_not_of(' ');
    const char following = next == std::string_view::npos ? ' ' : after[next];
    if (previous != '.' && isWordIn(word, keywords))
        return SyntaxClass::Keyword;
    if (following == '(' && !isWordIn(stem, types))
        return SyntaxClass::Function;
    if (previous == ':' && before.find('?') == std::string_view::npos &&
        (word == uppercase(word) || uppercase(word).starts_with("SV_")))
        return SyntaxClass::Semantic;
    // A name that another follows is the type of a declaration.
    const bool isType = previous != '.' && (isWordIn(stem, types) || isResource ||
                                            (isNameCharacter(following) && !isDigit(following)));
    return isType ? SyntaxClass::Type : SyntaxClass::Name;
}

size_t endOfNumber(std::string_view text, size_t end) {
    while (end < text.size() &&
           (isNameCharacter(text[end]) || text[end] == '.' ||
            ((text[end] == '-' || text[end] == '+') && (text[end - 1] | 0x20) == 'e')))
        ++end;
    return end;
}

SyntaxSpan spanAt(std::string_view text, size_t start, bool& inComment) {
    const std::string_view rest = text.substr(start);
    const auto upTo = [&](size_t end, SyntaxClass kind) {
        return SyntaxSpan{start, std::min(end, text.size()) - start, kind};
    };
    const auto endOfWord = [&](size_t from) {
        return static_cast<size_t>(
            std::find_if_not(text.begin() + from, text.end(), isNameCharacter) - text.begin());
    };
    if (inComment || rest.starts_with("/*")) {
        const size_t close = text.find("*/", inComment ? start : start + 2);
        inComment = close == std::string_view::npos;
        return upTo(inComment ? close : close + 2, SyntaxClass::Comment);
    }
    if (rest.starts_with("//"))
        return upTo(text.size(), SyntaxClass::Comment);
    if (rest.front() == '#')
        return upTo(endOfWord(start + 1), SyntaxClass::Directive);
    if (rest.front() == '"')
        return upTo(std::min(text.find('"', start + 1), text.size()) + 1, SyntaxClass::String);
    if (isDigit(rest.front()) || (rest.size() > 1 && rest.front() == '.' && isDigit(rest[1])))
        return upTo(endOfNumber(text, start + 1), SyntaxClass::Number);
    if (!isNameCharacter(rest.front()))
        return upTo(start + 1, SyntaxClass::Plain);
    const size_t end = endOfWord(start);
    return upTo(
        end, classOfWord(text.substr(start, end - start), text.substr(0, start), text.substr(end)));
}

} // namespace

std::string HighlightedLine::expressionEndingAt(const SyntaxSpan& name) const {
    size_t start = name.start;
    while (start > 1 && text[start - 1] == '.' &&
           (isNameCharacter(text[start - 2]) || text[start - 2] == ']')) {
        int brackets = 0;
        for (--start; start > 0 &&
                      (brackets > 0 || text[start - 1] == ']' || isNameCharacter(text[start - 1]));
             --start)
            brackets += (text[start - 1] == ']') - (text[start - 1] == '[');
    }
    return text.substr(start, name.start + name.length - start);
}

std::vector<HighlightedLine> highlight(std::string_view source) {
    constexpr size_t tabWidth = 4;
    std::vector<HighlightedLine> lines;
    bool inComment = false;
    for (const std::string& written : split(source, '\n')) {
        HighlightedLine& line = lines.emplace_back();
        for (const char c : written)
            line.text.append(c == '\t' ? tabWidth - line.text.size() % tabWidth : 1,
                             c == '\t' ? ' ' : c);
        for (size_t start = 0; start < line.text.size();) {
            const SyntaxSpan span = spanAt(line.text, start, inComment);
            start += span.length;
            // Joining these also keeps the bytes of one character together.
            if (span.kind == SyntaxClass::Plain && !line.spans.empty() &&
                line.spans.back().kind == SyntaxClass::Plain)
                line.spans.back().length += span.length;
            else
                line.spans.push_back(span);
        }
    }
    return lines;
}

} // namespace fxlab::viewer
