#pragma once

#include "guess/guess.hpp"
#include "guess/subject.hpp"

/// Writes the guesses into a scene, and improves it by trial frames.
namespace fxlab::guess {

struct Found {
    SceneDraft scene;
    std::optional<Verdict> verdict; ///< None if it could not be drawn.
    bool wireframe = false;
};

/// `plain` is the scene with no guesses but the choice of shaders.
Found searchScene(const Subject& subject, const SceneDraft& plain, const Host& host, LoadLog& log);

/// Whether the user has chosen what the shaders are drawn on.
bool objectsAreGiven(const Subject& subject, const Host& host);

/// Nothing if it cannot be drawn.
std::optional<Verdict> verdictOn(const Host& host, const std::shared_ptr<const LoadedScene>& loaded,
                                 double time);

/// Gives the scene a later time if it shows more then, and says whether it did.
bool chooseTime(const Host& host, SceneDraft& scene,
                const std::shared_ptr<const LoadedScene>& loaded, const Verdict& atZero);

} // namespace fxlab::guess
