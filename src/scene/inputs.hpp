#pragma once

#include "scene/node.hpp"
#include "shader/shader_loader.hpp"

namespace fxlab {

enum class Preset : uint8_t { Full, Diffuse };

/// What a command is asked to show.
struct Inputs {
    /// A scene or its folder; or a model, shaders, or both.
    std::vector<std::string> paths;
    Preset preset = Preset::Full; ///< For a bare model.
    std::string technique;        ///< For a bare effect; empty for its first.
};

/// The scene file that the inputs name, if they name one.
std::optional<std::string> sceneFileOf(const Inputs& inputs);

/// That scene file's document, or else that of a scene made to show the bare model and shaders.
Node readInputs(const Inputs& inputs, const ShaderLoader& shaders, LoadLog& log);

/// The technique of this name, or the first for no name. Throws if it is missing or cannot run.
const hlsl::Technique& findTechnique(const hlsl::Module& module, const std::string& name,
                                     const Location& wantedAt);

} // namespace fxlab
