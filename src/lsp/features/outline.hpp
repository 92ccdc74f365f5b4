#pragma once

#include "lsp/project/analysis.hpp"

namespace fxlab::lsp {

/// The numbers are the protocol's.
enum class SymbolKind : uint8_t {
    Module = 2,
    Namespace = 3,
    Method = 6,
    Field = 8,
    Interface = 11,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Object = 19,
    Struct = 23,
    TypeParameter = 26,
};

struct OutlineItem {
    std::string name;
    std::string detail;
    SymbolKind kind = SymbolKind::Variable;
    TextRange range;
    TextRange nameRange; ///< Within `range`.
    std::vector<OutlineItem> children;
};

/// What a file declares outside its functions, in the order of the text.
std::vector<OutlineItem> outlineOf(const FileView& file);

} // namespace fxlab::lsp
