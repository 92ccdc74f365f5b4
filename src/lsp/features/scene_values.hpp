#pragma once

#include "lsp/features/completion.hpp"
#include "lsp/features/hover.hpp"

/// What a scene file's `values` have to do with its shaders.
namespace fxlab::lsp {

/// The variables, cbuffers or struct members that a key of `values` can name.
Completions completeInScene(Project& project, const std::string& path, TextPosition position);

/// The variables that a key of `values` sets, or the entry point that a material names.
std::vector<FileRange> definitionsInScene(Project& project, const std::string& path,
                                          TextPosition position);

std::optional<Hover> hoverInScene(Project& project, const std::string& path, TextPosition position);

} // namespace fxlab::lsp
