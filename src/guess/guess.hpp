#pragma once

#include "guess/trials.hpp"
#include "scene/inputs.hpp"

#include <functional>

/// Works out what the host program of bare shaders would have given them, and writes that as an
/// ordinary scene. docs/guesses.md gives the rules.
namespace fxlab::guess {

/// What guessing needs from the layers above it.
struct Host {
    const ShaderLoader& shaders;
    std::string stdlibFolder;
    std::span<const Setting> settings; ///< The user's.
    /// Loads a scene with those settings.
    std::function<std::shared_ptr<const LoadedScene>(const SceneDraft&, LoadLog&)> load;
    /// Draws a frame of trialSize at a time, perhaps with its depth. Nothing if no device can.
    std::function<std::optional<TrialFrame>(const std::shared_ptr<const LoadedScene>&, double time,
                                            bool depth)>
        draw;

    /// Whether a setting is of this dotted key, or of one within it.
    bool isSet(const std::string& key) const;
};

/// The inputs must be files. It is the plain scene if that has no placeholder and shows something.
SceneDraft guessScene(const Inputs& inputs, const Host& host, LoadLog& log);

} // namespace fxlab::guess
