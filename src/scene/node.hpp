#pragma once

#include "base/diagnostic.hpp"

#include <span>

namespace fxlab {

/// A TOML value that knows where it was written. Tables keep the order of the file.
struct Node {
    enum class Kind : uint8_t { Table, Array, String, Integer, Float, Bool };

    Kind kind = Kind::Table;
    double number = 0; ///< Of an integer, float or bool.
    std::string text;
    std::vector<Node> items; ///< Of an array or table.
    std::string key;         ///< Within a table.
    Location location;
    Location keyLocation;
    std::string guess; ///< Why fxlab made this value up; empty if it is the user's.

    bool is(Kind other) const { return kind == other; }
    bool isNumber() const { return is(Kind::Integer) || is(Kind::Float); }

    /// A table's member; null if there is none.
    const Node* find(std::string_view name) const;
    Node* find(std::string_view name);

    /// Whether two values are the same, wherever they were written. 1 is the same as 1.0.
    bool sameAs(const Node& other) const;
};

/// Marks an entry of `values`, and all within it, as a guess. A guess yields to any value of the
/// user's, in whichever table that is.
void markAsGuess(Node& value, const std::string& reason);

Node parseToml(const std::shared_ptr<const Source>& source);

/// A value on one line, as parseToml reads it back.
std::string toToml(const Node& node);
/// A string in quotes, with escapes.
std::string quoteToml(std::string_view text);
/// A dotted key, with quotes where it needs them.
std::string pathToToml(std::span<const std::string> path);

/// One change to a scene, as `--set KEY=VALUE` gives it.
struct Setting {
    std::vector<std::string> path;
    Node value;
};

/// Reads KEY=VALUE. A value that is not TOML is taken as a string, since shells eat quotes.
/// `origin` names the setting in diagnostics.
Setting parseSetting(std::string_view text, const std::string& origin = "--set");

/// A setting for each leaf of a table, so that `{ a.b = 1 }` changes nothing of `a` but `b`.
std::vector<Setting> settingsOf(const Node& table);

/// Puts the value at the path, making tables on the way. In an array, a step of the path is an
/// index or the `name` of a table.
void applySetting(Node& root, const Setting& setting);

/// The value at a setting's path; null if there is none.
const Node* findPath(const Node& root, const std::vector<std::string>& path);

} // namespace fxlab
