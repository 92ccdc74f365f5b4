#pragma once

#include "lsp/project/project.hpp"

namespace fxlab::lsp {

struct Hover {
    TextRange range;
    std::string code;                    ///< HLSL.
    std::vector<std::string> paragraphs; ///< Markdown.
};

std::optional<Hover> hoverAt(Project& project, const FileView& file, TextPosition position);

/// All that there is to say of an entity of that analysis. The range is left empty.
Hover describeEntity(Project& project, const Analysis& analysis, const Entity& entity);

} // namespace fxlab::lsp
