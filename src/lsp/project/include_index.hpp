#pragma once

#include "lsp/project/documents.hpp"

#include <set>

namespace fxlab::lsp {

/// Whether a file's extension is one that HLSL is written under.
bool isShaderFile(const std::string& path);

/// Knows roughly which files include which, from their text alone, so that few need compiling.
class IncludeIndex {
public:
    explicit IncludeIndex(const Documents& documents) : documents_(documents) {}

    void setWorkspace(std::vector<std::string> folders);
    /// Call this when files may have been made or removed.
    void rescan() { workspaceFiles_.reset(); }

    /// The shaders that name a file in an #include, or name one that does, and so on. They are
    /// looked for among the open documents, which come first, near the file, and in the workspace.
    std::vector<std::string> includersOf(const std::string& path);

private:
    struct Entry {
        Revision revision;
        std::set<std::string> includes; ///< File names, folded, without their folders.
    };

    const std::vector<std::string>& workspaceFiles();
    const std::set<std::string>& includesOf(const std::string& path);

    const Documents& documents_;
    std::vector<std::string> folders_;
    std::optional<std::vector<std::string>> workspaceFiles_;
    std::map<std::string, Entry> entries_;
};

} // namespace fxlab::lsp
