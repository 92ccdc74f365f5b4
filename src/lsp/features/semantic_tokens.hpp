#pragma once

#include "lsp/project/analysis.hpp"

#include <array>

namespace fxlab::lsp {

/// The legend: a token's type is an index into the first, and its modifiers are bits of the second.
constexpr std::array tokenTypes = {"variable", "parameter",  "property", "function",
                                   "method",   "struct",     "type",     "namespace",
                                   "macro",    "enumMember", "comment"};
constexpr std::array tokenModifiers = {"declaration", "readonly", "static", "defaultLibrary"};

/// Five numbers for each name, in the protocol's relative encoding. With `marksInactive`, each line
/// that a condition leaves out is a comment.
std::vector<uint32_t> semanticTokensOf(const FileView& file, bool marksInactive);

/// The lines that conditions leave out.
std::vector<TextRange> inactiveRegionsOf(const FileView& file);

} // namespace fxlab::lsp
