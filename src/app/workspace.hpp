#pragma once

#include "frame/loaded_scene.hpp"
#include "guess/sets.hpp"
#include "scene/inputs.hpp"

namespace fxlab {

class TrialRenderer;

/// Where the trial frames of guesses are drawn.
struct TrialOptions {
    std::string device; ///< As in DeviceOptions.
    double timeout = 60;
};

/// All that decides which scene is loaded.
struct SceneRequest {
    Inputs inputs;
    std::vector<Setting> settings; ///< Applied in order, over the scene's own keys.
    hlsl::ParseOptions shaderOptions;
    std::string inspected;       ///< A target to be read back; see LoadOptions::readBack.
    std::vector<Setting> tweaks; ///< Applied after the settings. Guessing does not see them.
    TrialOptions trials;
};

/// The options, with the standard library as the last folder to include from.
hlsl::ParseOptions withStdlib(hlsl::ParseOptions options);

/// A scene as it was last loaded.
struct OpenScene {
    Node document; ///< With the settings applied.
    std::shared_ptr<const LoadedScene> loaded;
};

/// Loads scenes. It remembers models, textures, shaders and guesses from one load to the next, so
/// loading again after a change to a file or a setting costs only what changed. It opens a device
/// only to check the guesses for bare shaders, and does without if there is none.
class Workspace {
public:
    explicit Workspace(DiskCache cache = DiskCache::ofUser());
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace();

    /// One load at a time. The log is filled even if this throws.
    OpenScene load(const SceneRequest& request, LoadLog& log);

    /// The scene's description alone, without its assets or its shaders.
    Scene read(const SceneRequest& request, LoadLog& log);

    /// The sets among which the inputs leave a choice: all those of a folder of shaders, unless
    /// one is picked. Empty for other inputs.
    std::vector<guess::ShaderSet> setsOf(const SceneRequest& request, LoadLog& log);

    /// The scene for inputs that are no scene, before the settings.
    SceneDraft draft(const SceneRequest& request, LoadLog& log);

private:
    ShaderLoader beginLoad(const SceneRequest& request);
    SceneDraft draftOf(const SceneRequest& request, const ShaderLoader& shaders, LoadLog& log);
    Node documentOf(const SceneRequest& request, const ShaderLoader& shaders, LoadLog& log);

    DiskCache cache_;
    Memo memo_;
    std::unique_ptr<TrialRenderer> trials_;
    std::string sceneFile_; ///< The last one. Its folder stays a scene's while an editor saves it.
};

} // namespace fxlab
