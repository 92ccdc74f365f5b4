#pragma once

#include "base/diagnostic.hpp"

/// Opening a file in the user's own editor.
namespace fxlab::viewer {

/// The command that makes `editor` open a file at a line, or at its top for line 0. `editor` is a
/// program, perhaps with options, and perhaps with {file}, {line} and {column} in them. An editor
/// that runs in a terminal gets a new one.
std::vector<std::string> editorCommand(const std::string& editor, const Location& at);

/// Starts $FXLAB_EDITOR, $VISUAL or $EDITOR; or else VS Code, or else the desktop's choice. It does
/// not wait, and the editor outlives the window. Throws if it cannot be started.
void openInEditor(const Location& at);

} // namespace fxlab::viewer
