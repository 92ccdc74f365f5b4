#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fxlab::lsp {

/// Where a place lies in TOML that may be half typed.
struct TomlCursor {
    enum class Place : uint8_t { Key, Value, Comment };

    Place place = Place::Key;
    /// The keys that lead there, without the indices of arrays. In a key, that key is left out.
    std::vector<std::string> path;
    std::string word; ///< The whole key or string that the place touches, without quotes.
    size_t wordStart = 0;
    size_t wordEnd = 0;
};

TomlCursor tomlCursorAt(std::string_view text, size_t offset);

} // namespace fxlab::lsp
