#pragma once

#include "scene/inputs.hpp"

/// Groups shader files into pipelines, by their names and their signatures.
namespace fxlab::guess {

/// Shaders that draw together.
struct ShaderSet {
    std::string name; ///< Unique, with the subfolder if there is one: "shadows/depth".
    std::vector<std::string> files;
    std::vector<StageFile> stages; ///< Empty for an effect, or if the files could not be read.
    uint32_t copies = 1;           ///< How often the same files occur; this is the first time.
};

/// The sets in a folder and below it, by name. A file that does not compile still joins those of
/// its name, so that its set shows the error. Throws if there is no set.
std::vector<ShaderSet> findSets(const std::string& folder, const ShaderLoader& shaders,
                                LoadLog& log);

/// The inputs with the set in place of their folder.
Inputs inputsOf(const ShaderSet& set, Inputs inputs);

/// The stages with those that they lack before the pixel shader, taken from the files beside them.
/// Empty if none fit.
std::vector<StageFile> completeFromSiblings(const std::vector<StageFile>& stages,
                                            const ShaderLoader& shaders, LoadLog& log);

/// Whether a pixel shader reads no more than a full-screen pass gives, not counting a white COLOR0.
bool needsNoVertexShader(const StageFile& pixel, const ShaderLoader& shaders, LoadLog& log);

} // namespace fxlab::guess
