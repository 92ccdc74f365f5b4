#include "asset/import/words.hpp"

#include "base/text.hpp"

#include <charconv>

namespace fxlab {

LeadingNumber leadingNumber(std::string_view word) {
    LeadingNumber number;
    const char* start = word.data() + (word.starts_with('+') ? 1 : 0);
    const auto [end, error] = std::from_chars(start, word.data() + word.size(), number.value);
    number.length = error == std::errc::invalid_argument ? 0 : end - word.data();
    if (error == std::errc::result_out_of_range)
        number.value = word.find('-', 1) == std::string_view::npos ? NAN : 0;
    if (number.length == word.size())
        return number;
    if (const size_t comma = word.find(','); comma != std::string_view::npos) {
        std::string copy(word);
        std::replace(copy.begin() + static_cast<ptrdiff_t>(comma), copy.end(), ',', '.');
        return leadingNumber(copy);
    }
    if (word.substr(0, number.length).ends_with("1.") && word[number.length] == '#')
        return {NAN, word.size()};
    return number;
}

std::optional<float> takeNumber(std::string_view& line) {
    std::string_view rest = line;
    const std::string_view word = takeWord(rest);
    const LeadingNumber number = leadingNumber(word);
    if (word.empty() || number.length < word.size() || std::isnan(toCoordinate(number.value)))
        return std::nullopt;
    line = rest;
    return toCoordinate(number.value);
}

std::string printable(std::string_view word) {
    std::string text = decodeText(bytesOf(word.substr(0, 60)));
    std::replace_if(text.begin(), text.end(), isBlank, ' ');
    return text;
}

} // namespace fxlab
