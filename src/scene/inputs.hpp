#pragma once

#include "scene/draft.hpp"
#include "shader/shader_loader.hpp"

namespace fxlab {

enum class Preset : uint8_t { Full, Diffuse };

/// What a command is asked to show.
struct Inputs {
    /// A scene or its folder; or a model, shaders or a folder of them, or both.
    std::vector<std::string> paths;
    Preset preset = Preset::Full; ///< For a bare model.
    std::string technique;        ///< For a bare effect; empty to leave the choice to fxlab.
    bool guess = true;            ///< Whether bare shaders get guesses.
    std::string pick;             ///< The name of one set in a folder of shaders.
    /// The entry points to run, in pipeline order. If it is empty, the files decide.
    std::vector<StageFile> stages;
};

/// The scene file that the inputs name, if they name one.
std::optional<std::string> sceneFileOf(const Inputs& inputs);

/// The folder among the inputs that has no scene.toml, if there is one.
std::optional<std::string> shaderFolderOf(const Inputs& inputs);

/// Inputs that are no scene, sorted by what they are.
struct BareInputs {
    std::vector<std::string> models;
    Preset preset = Preset::Full;
    std::string shadertoy;
    std::vector<StageFile> stages; ///< In pipeline order; of an effect, those of its first pass.
    std::vector<Define> defines;   ///< That the stages need.
    std::string effect;
    std::shared_ptr<const hlsl::Technique> technique; ///< Of the effect.

    bool has(Stage stage) const;
    /// Whether a pass of the technique sets a state, such as `&hlsl::EffectPass::blend`.
    template <class State>
    bool sets(State hlsl::EffectPass::*state) const {
        for (size_t i = 0; technique && i < technique->passes.size(); ++i)
            if (technique->passes[i].*state)
                return true;
        return false;
    }
};

/// The paths must be files.
BareInputs readBareInputs(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log);

/// The table of the material "main", which runs the stages.
DraftTable& addBareMaterial(SceneDraft& scene, const BareInputs& bare);

/// A scene that shows them, with no guesses.
SceneDraft plainScene(const BareInputs& bare, const ShaderLoader& shaders, LoadLog& log);

/// The technique of this name, or the first for no name. Throws if it is missing or cannot run.
const hlsl::Technique& findTechnique(const hlsl::Module& module, const std::string& name,
                                     const Location& wantedAt);

} // namespace fxlab
