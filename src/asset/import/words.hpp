#pragma once

#include "base/diagnostic.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

/// The lines and words of OBJ and MTL files.
namespace fxlab {

inline bool isBlank(char c) {
    return static_cast<unsigned char>(c) <= ' ';
}

inline std::string_view trimmed(std::string_view text) {
    while (!text.empty() && isBlank(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && isBlank(text.back()))
        text.remove_suffix(1);
    return text;
}

inline std::string_view unquoted(std::string_view text) {
    const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
    return quoted ? text.substr(1, text.size() - 2) : text;
}

/// Removes the first line from `rest`, and returns it trimmed.
inline std::string_view takeLine(std::string_view& rest) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    return trimmed(line);
}

/// Removes the first word from a trimmed line, and the blanks after it.
inline std::string_view takeWord(std::string_view& line) {
    const std::string_view word =
        line.substr(0, std::find_if(line.begin(), line.end(), isBlank) - line.begin());
    line = trimmed(line.substr(word.size()));
    return word;
}

/// Removes the first word if it is a finite number. Exporters that follow their user's locale
/// write a decimal comma.
inline std::optional<float> takeNumber(std::string_view& line) {
    std::string_view rest = line;
    std::string word(takeWord(rest));
    std::replace(word.begin(), word.end(), ',', '.');
    double value = 0;
    const char* end = word.data() + word.size();
    const auto result = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, value);
    if (result.ec != std::errc() || result.ptr != end || !(std::abs(value) < 1e30))
        return std::nullopt;
    line = rest;
    return static_cast<float>(value);
}

} // namespace fxlab
