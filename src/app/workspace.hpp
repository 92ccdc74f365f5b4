#pragma once

#include "frame/loaded_scene.hpp"
#include "scene/inputs.hpp"

namespace fxlab {

/// All that decides which scene is loaded.
struct SceneRequest {
    Inputs inputs;
    std::vector<Setting> settings; ///< Applied in order, over the scene's own keys.
    hlsl::ParseOptions shaderOptions;
    std::string inspected; ///< A target to be read back; see LoadOptions::readBack.
};

/// The options, with the standard library as the last folder to include from.
hlsl::ParseOptions withStdlib(hlsl::ParseOptions options);

/// A scene as it was last loaded.
struct OpenScene {
    Node document; ///< With the settings applied.
    std::shared_ptr<const LoadedScene> loaded;
};

/// Loads scenes, with no device. It remembers models, textures and shaders from one load to the
/// next, so loading again after a change to a file or a setting costs only what changed.
class Workspace {
public:
    explicit Workspace(DiskCache cache = DiskCache::ofUser()) : cache_(std::move(cache)) {}

    /// One load at a time. The log is filled even if this throws.
    OpenScene load(const SceneRequest& request, LoadLog& log);

    /// The scene's description alone, without its assets or its shaders.
    Scene read(const SceneRequest& request, LoadLog& log);

private:
    ShaderLoader beginLoad(const SceneRequest& request);

    DiskCache cache_;
    Memo memo_;
};

} // namespace fxlab
