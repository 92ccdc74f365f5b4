#pragma once

#include "lsp/project/project.hpp"

namespace fxlab::lsp {

/// The numbers are the protocol's.
enum class CompletionKind : uint8_t {
    Method = 2,
    Function = 3,
    Field = 5,
    Variable = 6,
    Module = 9,
    Property = 10,
    Keyword = 14,
    File = 17,
    Folder = 19,
    EnumMember = 20,
    Constant = 21,
    Struct = 22,
};

struct Completion {
    std::string label;
    CompletionKind kind = CompletionKind::Variable;
    std::string detail;
    std::string documentation;
};

struct Completions {
    std::vector<Completion> items; ///< The likeliest first, and each label once.
    /// What an item replaces, where that is not simply the name before the cursor.
    std::optional<TextRange> replaces;
    bool isIncomplete = false; ///< Typing on will give other items, as in a swizzle.
};

/// Where any name could stand, gives nothing unless `wantsAllNames`.
Completions completeAt(Project& project, const FileView& file, TextPosition position,
                       bool wantsAllNames);

} // namespace fxlab::lsp
