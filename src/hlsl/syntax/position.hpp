#pragma once

#include "base/diagnostic.hpp"

#include <compare>
#include <deque>
#include <string_view>

namespace fxlab::hlsl {

/// A file as one module read it. Two are the same file if the pointers are equal.
using SourceHandle = const std::shared_ptr<const Source>*;

/// Both count from 1, and the column in characters.
struct LineColumn {
    uint32_t line = 0;
    uint32_t column = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the code that it generates
    auto operator<=>(const LineColumn&) const = default;
};

/// Where a token is: a Location that is cheap to copy, and valid while its TextArena lives.
/// A token from a macro's body is at the macro's name, where the macro is used.
struct Position {
    SourceHandle source = nullptr;
    uint32_t line = 0;
    uint32_t column = 0;
    uint32_t length = 1;
    uint32_t macroToken = 0; ///< Not 0 for a token from a macro's body: see TextArena::spellingOf.

    LineColumn begin() const { return {line, column}; }
    LineColumn end() const { return {line, column + length}; }

    bool operator==(const Position&) const = default;
    /// A Position stands wherever a Location does.
    operator Location() const { return {source ? *source : nullptr, line, column, length}; }
};

/// The text of a node, in one file. What a macro's body makes covers the whole use of the macro.
struct SourceRange {
    SourceHandle source = nullptr;
    LineColumn begin;
    LineColumn end; ///< Just after the last character.

    bool contains(const Position& at) const {
        return source == at.source && begin <= at.begin() && at.begin() < end;
    }
    bool contains(const SourceRange& other) const {
        return source == other.source && begin <= other.begin && other.end <= end;
    }
    /// Grows to cover `other`, if that is in the same file.
    void include(const SourceRange& other) {
        if (other.source != source)
            return;
        begin = other.begin < begin ? other.begin : begin;
        end = other.end > end ? other.end : end;
    }
    Position endPosition() const { return {source, end.line, end.column}; }
};

inline SourceRange rangeOf(const Position& at) {
    return {at.source, at.begin(), at.end()};
}

/// One use of a macro in the text of a file, with its arguments.
struct MacroExpansion {
    SourceRange range;
    const MacroExpansion* outer = nullptr; ///< The use in whose arguments this one lies.
};

/// Owns all that tokens, positions and ranges point into.
class TextArena {
public:
    /// The `macroToken` of what `#` or `##` makes, which is spelt nowhere.
    static constexpr uint32_t madeByMacro = 1;

    Position keep(std::shared_ptr<const Source> source) {
        return {&sources_.emplace_back(std::move(source))};
    }
    std::string_view keep(std::string text) { return strings_.emplace_back(std::move(text)); }
    MacroExpansion* keep(const MacroExpansion& use) { return &expansions_.emplace_back(use); }
    /// Gives the `macroToken` for a token in a macro's body.
    uint32_t keepSpelling(const Position& at) {
        spellings_.push_back(at);
        return static_cast<uint32_t>(spellings_.size() - 1);
    }

    /// Where a token's characters are written, be that within a #define.
    Position spellingOf(const Position& at) const {
        return at.macroToken == 0 ? at : spellings_[at.macroToken];
    }
    const std::deque<std::shared_ptr<const Source>>& sources() const { return sources_; }

private:
    std::deque<std::shared_ptr<const Source>> sources_;
    std::deque<std::string> strings_;
    std::deque<MacroExpansion> expansions_;
    std::vector<Position> spellings_{madeByMacro + 1};
};

} // namespace fxlab::hlsl
