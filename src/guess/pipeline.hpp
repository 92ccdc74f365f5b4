#pragma once

#include "scene/inputs.hpp"

/// Decides which shaders run, where the inputs leave that open.
namespace fxlab::guess {

/// Within the standard library.
constexpr const char* suppliedVertexShader = "fxlab/stand_ins/vertex.hlsl";

/// Gives stages with no vertex shader one: from a file beside them, or else one that writes what
/// the pixel shader reads. Returns why; or nothing, if they need none or none fits.
std::string addVertexShader(BareInputs& bare, const std::string& stdlibFolder,
                            const ShaderLoader& shaders, LoadLog& log);

/// The name of the effect's technique that shows most: the first of those with the most stages and
/// textures. Empty if the file is no effect.
std::string richestTechnique(const std::string& path, const ShaderLoader& shaders, LoadLog& log);

} // namespace fxlab::guess
