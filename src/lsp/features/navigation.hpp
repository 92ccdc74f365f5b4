#pragma once

#include "lsp/project/project.hpp"

namespace fxlab::lsp {

/// Where the name or the include at a position is defined.
std::optional<FileRange> definitionAt(const FileView& file, TextPosition position);

/// The places in the file itself that name the same thing.
std::vector<TextRange> highlightsAt(const FileView& file, TextPosition position);

/// The places that name the same thing, in every shader that includes its declaration.
std::vector<FileRange> referencesAt(Project& project, const FileView& file, TextPosition position,
                                    bool withDeclarations);

/// The name that a rename would change. Throws Error, with the reason, if it cannot be renamed.
TextRange prepareRename(Project& project, const FileView& file, TextPosition position);

/// The places to write the new name at. Throws Error if that could change what the code means.
std::vector<FileRange> placesToRename(Project& project, const FileView& file, TextPosition position,
                                      const std::string& newName);

} // namespace fxlab::lsp
