#pragma once

#include "hlsl/uses.hpp"
#include "shader/shader_loader.hpp"

/// Finds the stages that go best with a given one.
namespace fxlab::guess {

/// An entry point that may become part of a set.
struct Candidate {
    StageFile file;
    std::string stem; ///< The file's name without its stage: "Light" for "Light_vs.hlsl".
    std::optional<hlsl::StageSignature> signature; ///< None if it does not compile.

    bool hasCompany = false; ///< Its folder has both a vertex and a pixel shader.

    Stage stage() const { return file.entry.stage; }
};

/// A name without the word for a stage.
std::string stemWithout(const std::string& name, Stage stage);

/// The likeliest pipeline that has all of `given`, in its order; empty if there is none. It ends
/// with a pixel shader if one fits. The first of `given` decides which names count as near.
std::vector<const Candidate*> bestChain(std::span<const Candidate* const> given,
                                        std::span<const Candidate> candidates);

/// Whether the files are named alike, but for their stages.
bool sameStem(const Candidate& a, const Candidate& b);

} // namespace fxlab::guess
