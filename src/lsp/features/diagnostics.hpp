#pragma once

#include "lsp/project/project.hpp"

#include <functional>

namespace fxlab::lsp {

/// A diagnostic, in the protocol's positions.
struct Problem {
    TextRange range;
    Severity severity = Severity::Error;
    std::string message;
    std::optional<FileRange> related; ///< The other stage, or the place within an include.

    bool operator==(const Problem&) const = default;
};

/// What checking one document found, in it and in other files.
struct Findings {
    std::map<std::string, std::vector<Problem>> problems;
    Dependencies dependencies;
};

/// Finds what `fxlab check` would, and what only shows when the shader is linked with the other
/// stages of its pipeline. Gives nothing if `isInterrupted` says so between two compilations.
std::optional<Findings> diagnoseShader(Project& project, const FileView& file,
                                       const std::function<bool()>& isInterrupted);

Findings diagnoseScene(Project& project, const std::string& path);

} // namespace fxlab::lsp
