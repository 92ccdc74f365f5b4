#pragma once

#include "base/math.hpp"
#include "scene/node.hpp"

#include <deque>
#include <optional>

namespace fxlab {

/// One key of a scene that fxlab writes.
struct DraftEntry {
    std::string key;    ///< It may be dotted.
    std::string value;  ///< As TOML; or, with `file`, what follows the path in its string.
    std::string reason; ///< Why it was guessed; empty if it is no guess.
    std::vector<std::string> alternatives; ///< Other values that may suit, the likeliest first.
    bool doubtful = false;     ///< The alternatives are worth trying even if the picture is fine.
    std::optional<Vec2> range; ///< For its control.
    std::string file;
};

struct DraftTable {
    std::string name; ///< Dotted. Each "pass" is an element of that array.
    std::string comment;
    std::vector<DraftEntry> entries;

    /// Replaces an entry of the same key.
    DraftEntry& set(DraftEntry entry);
    void setFile(const std::string& key, const std::string& file, const std::string& suffix = "");
};

/// A scene that fxlab makes for bare inputs, before it is text.
struct SceneDraft {
    std::deque<DraftTable> tables;

    /// Adds the table if it is not there.
    DraftTable& operator[](const std::string& name);
    DraftTable& addPass();

    /// Each guess, with its key in full, as --set takes it.
    std::vector<DraftEntry> guesses() const;

    /// As TOML, with a comment and a control for each guess. Paths are relative to `folder`, if
    /// one is given.
    std::string text(const std::string& folder = "") const;
    /// That text, parsed, with the guessed values marked.
    Node document() const;
};

/// As TOML, to four digits.
std::string tomlNumber(double number);
std::string tomlVector(const Vec3& vector);
std::string tomlList(std::span<const std::string> items);

} // namespace fxlab
