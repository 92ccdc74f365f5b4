#include "base/diagnostic.hpp"

#include <algorithm>
#include <string_view>

namespace fxlab {
namespace {

/// Longer lines, as in minified files, are shown as a window around the caret.
constexpr size_t maxQuotedCharacters = 160;

std::string_view lineOf(std::string_view text, uint32_t line) {
    for (; line > 1; --line) {
        const size_t end = text.find('\n');
        if (end == std::string_view::npos)
            return {};
        text.remove_prefix(end + 1);
    }
    return text.substr(0, text.find_first_of("\r\n"));
}

std::vector<std::string_view> splitCharacters(std::string_view text) {
    std::vector<std::string_view> characters;
    for (size_t start = 0, end = 1; start < text.size(); start = end++) {
        while (end < text.size() && (text[end] & 0xC0) == 0x80)
            ++end;
        characters.push_back(text.substr(start, end - start));
    }
    return characters;
}

std::string quote(const Location& at) {
    const auto characters = splitCharacters(lineOf(at.source->text, at.line));
    if (characters.empty())
        return {};
    const size_t caret = std::min<size_t>(std::max(at.column, 1U) - 1, characters.size());
    const size_t first = caret < maxQuotedCharacters ? 0 : caret - maxQuotedCharacters / 2;
    const size_t last = std::min(characters.size(), first + maxQuotedCharacters);

    std::string line;
    std::string marker;
    for (size_t i = first; i < last; ++i) {
        const auto lead = static_cast<unsigned char>(characters[i][0]);
        // A control character from a file must not reach the terminal.
        line += lead < ' ' && lead != '\t' ? " " : characters[i];
        if (i < caret)
            marker += lead == '\t' ? '\t' : ' ';
    }
    std::string text = fmt::format("{:5} | {}\n", at.line, line);
    if (at.column > 0) {
        const size_t length = std::max<size_t>(std::min<size_t>(at.length, last - caret), 1);
        text += fmt::format("      | {}^{}\n", marker, std::string(length - 1, '~'));
    }
    return text;
}

const char* nameOf(Severity severity) {
    switch (severity) {
    case Severity::Note: return "note";
    case Severity::Warning: return "warning";
    case Severity::Error: break;
    }
    return "error";
}

} // namespace

Location wholeFile(std::string name) {
    return {std::make_shared<const Source>(Source{std::move(name), {}})};
}

std::string formatDiagnostic(const Diagnostic& diagnostic) {
    const Location& at = diagnostic.location;
    const bool hasLine = at.source && at.line > 0;
    std::string place = at.source ? at.source->name : "fxlab";
    if (hasLine)
        place += fmt::format(":{}:{}", at.line, std::max(at.column, 1U));
    return fmt::format("{}: {}: {}\n{}", place, nameOf(diagnostic.severity), diagnostic.message,
                       hasLine ? quote(at) : "");
}

Error::Error(Location location, std::string message, Fault fault)
    : Error(std::vector<Diagnostic>{{Severity::Error, std::move(location), std::move(message)}},
            fault) {}

Error::Error(std::vector<Diagnostic> diagnostics, Fault fault)
    : diagnostics_(std::move(diagnostics)), fault_(fault) {
    for (const Diagnostic& diagnostic : diagnostics_)
        text_ += formatDiagnostic(diagnostic);
}

} // namespace fxlab
