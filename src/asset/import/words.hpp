#pragma once

#include "base/diagnostic.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>

/// The lines and words of text formats: OBJ, MTL, PLY and STL.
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
    const std::string_view word = line.substr(0, std::find_if(line.begin(), line.end(), [](char c) {
                                                     return isBlank(c);
                                                 }) - line.begin());
    line = trimmed(line.substr(word.size()));
    return word;
}

/// The number that a word begins with.
struct LeadingNumber {
    double value = 0;
    size_t length = 0; ///< 0 if there is none.
};

/// Exporters that follow their user's locale write a decimal comma, and older Microsoft libraries
/// print what is not finite as "1.#INF" or "-1.#IND". Those, like a number too large, are NaN.
LeadingNumber leadingNumber(std::string_view word);

/// NaN for what is too large to work with.
inline float toCoordinate(double value) {
    return std::abs(value) < 1e30 ? static_cast<float>(value) : NAN;
}

/// Removes the first word if it is a finite number.
std::optional<float> takeNumber(std::string_view& line);

/// A word in a form that is fit for a message.
std::string printable(std::string_view word);

} // namespace fxlab
