#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fxlab::guess {

/// The words of a name, in lower case: "gLightDir2" has "g", "light" and "dir".
class Words {
public:
    explicit Words(std::string_view name);

    /// Whether it has one of the words, which spaces separate. A word of five letters or more
    /// counts anywhere in the name; a shorter one must stand alone, or with an "s".
    bool has(std::string_view words) const;

    const std::vector<std::string>& list() const { return words_; }
    /// The last number in it.
    std::optional<uint32_t> number() const { return number_; }

private:
    std::vector<std::string> words_;
    std::string letters_;
    std::optional<uint32_t> number_;
};

/// Whether any of the names has one of the words.
template <class Names>
bool anyHas(const Names& names, std::string_view words) {
    for (const std::string& name : names)
        if (Words(name).has(words))
            return true;
    return false;
}

/// From 0 to 1: the share of letter pairs that two texts have in common.
float similarity(std::string_view a, std::string_view b);

} // namespace fxlab::guess
