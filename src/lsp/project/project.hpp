#pragma once

#include "lsp/project/analysis.hpp"
#include "lsp/project/include_index.hpp"
#include "lsp/project/scene_file.hpp"

#include <list>

namespace fxlab::lsp {

/// The files that the server knows, and how each is compiled. Results are cached until the text of
/// a file that they were made from changes. All paths are normal.
class Project {
public:
    explicit Project(std::string stdlibFolder)
        : stdlibFolder_(std::move(stdlibFolder)), includes_(documents_) {}

    Documents& documents() { return documents_; }
    const std::string& stdlibFolder() const { return stdlibFolder_; }
    /// Those of the settings, and then the standard library.
    std::vector<std::string> includeFolders() const;

    void setWorkspace(std::vector<std::string> folders);
    /// Their defines win over a scene's.
    void setOptions(hlsl::ParseOptions options);
    /// Call this when a file has been opened, closed, saved, made or removed, so that each file's
    /// user and scene are looked for again.
    void noteFilesChanged();

    /// A file in the context of its user if it is an include, and otherwise by itself.
    FileView view(const std::string& path);
    /// A file by itself, with the defines that its scene gives it.
    std::shared_ptr<const Analysis> analyze(const std::string& path);
    std::shared_ptr<const Analysis> analyze(const std::string& path,
                                            const std::vector<Define>& sceneDefines);

    /// The scene beside or above a shader that uses it, or else the scene.toml beside it, or null.
    std::shared_ptr<const SceneFile> sceneOf(const std::string& shader);
    std::shared_ptr<const SceneFile> scene(const std::string& path);

    std::vector<std::string> includersOf(const std::string& path) {
        return includes_.includersOf(path);
    }

private:
    std::string findUser(const std::string& path);
    std::string findScene(const std::string& shader);

    std::string stdlibFolder_;
    hlsl::ParseOptions options_;
    Documents documents_;
    IncludeIndex includes_;
    std::list<std::shared_ptr<const Analysis>> analyses_; ///< The latest to be used comes first.
    std::map<std::string, std::shared_ptr<const SceneFile>> scenes_;
    std::map<std::string, std::string> users_;          ///< A file that is no include is its own.
    std::map<std::string, std::string> scenesOfShader_; ///< Empty for none.
};

} // namespace fxlab::lsp
