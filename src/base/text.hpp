#pragma once

#include "base/blob.hpp"

#include <string>

namespace fxlab {

/// Text as editors save it, to UTF-8 with LF line ends and no byte-order mark. Knows UTF-8 and
/// UTF-16 of either order; bytes that are not valid UTF-8 are taken as Windows-1252.
std::string decodeText(Bytes bytes);

/// These fold ASCII letters only, whatever the locale.
std::string lowercase(std::string_view text);
std::string uppercase(std::string_view text);
bool equalIgnoringCase(std::string_view a, std::string_view b);
/// The same for names that differ only in the case of any letter, or as UTF-8 and Windows-1252.
std::string foldFileName(std::string_view name);

std::vector<std::string> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator);

/// "; did you mean 'x'?" for the candidate nearest to `name`, or nothing if none is near.
std::string didYouMean(std::string_view name, std::span<const std::string> candidates);

/// didYouMean if a candidate is near; otherwise "; expected a, b or c".
std::string suggestFrom(std::string_view name, std::span<const std::string> candidates);

} // namespace fxlab
