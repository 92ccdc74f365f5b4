#pragma once

#include "guess/lights.hpp"

/// Values for the variables, textures and buffers that nothing sets.
namespace fxlab::guess {

/// One value, as TOML.
struct Guess {
    std::string value;
    std::string reason;
    std::vector<std::string> alternatives;
    bool doubtful = false; ///< As in DraftEntry.
};

/// What the rules go by, besides the variable itself.
struct Context {
    const Subject& subject;
    const Staging& staging;
    const Lights& lights;
};

struct NumberGuess {
    double value = 0;
    const char* reason = "";
    std::vector<double> alternatives;
    bool doubtful = false;
};

/// For one component of a variable, or of one element of it.
NumberGuess guessNumber(const Parameter& parameter, uint32_t element, uint32_t component,
                        const Context& context);
/// Whether guessNumber takes it for the height of a displacement, which Staging::relief scales.
bool isRelief(const Parameter& parameter, const Subject& subject);

/// For one element. Nothing if it should stay as it is.
std::optional<Guess> guessMatrix(const Parameter& matrix, uint32_t element, const Context& context);

/// Add entries to [values], and all that those refer to.
void addVariables(SceneDraft& scene, const Context& context);
void addResources(SceneDraft& scene, const Context& context);

/// Binds the textures that have no placeholder: cube shadow maps, and those that the program
/// writes, but for a compute shader's first.
void addRequiredTextures(SceneDraft& scene, const Program& program,
                         std::span<const Setting> settings);

} // namespace fxlab::guess
