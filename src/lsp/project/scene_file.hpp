#pragma once

#include "lsp/project/documents.hpp"
#include "scene/scene.hpp"

namespace fxlab::lsp {

/// A scene as the editor has it, read without its assets or its shaders.
struct SceneFile {
    std::string path;
    /// If the text is in error: the scene without the lines at fault, or else the one before.
    std::shared_ptr<const Scene> scene;
    std::vector<Diagnostic> diagnostics;
    Dependencies dependencies;

    /// The first material that has a stage or its effect in a file; null if there is none.
    const Material* materialUsing(const std::string& shader) const;
    /// Those of the scene, then of the material, and of the first pass that names the material.
    std::vector<Define> definesFor(const Material* material) const;
};

/// Whether a TOML file is a scene, and not a part of one or another program's file.
bool isScene(const Source& source);

/// `earlier` is what the file gave last time, if anything.
SceneFile readSceneFile(const Documents& documents, const std::string& path,
                        const std::vector<std::string>& includeFolders,
                        std::shared_ptr<const Scene> earlier);

/// The normal paths of a material's HLSL files, each once.
std::vector<std::string> shadersOf(const Material& material);

} // namespace fxlab::lsp
