#pragma once

#include "hlsl/module.hpp"

namespace fxlab::hlsl {

class LoweringObserver;

/// An entry point as a program, before linking has given its varyings their locations.
struct LoweredStage {
    ir::Program program;
    const FunctionDecl* function = nullptr;
    Uniforms uniforms;                    ///< The module's, and the entry point's own.
    std::vector<SignatureElement> inputs; ///< As declared.
    std::vector<SignatureElement> outputs;
    // What a DebugProbe added:
    std::shared_ptr<TraceLayout> trace;
    bool reachesWatch = false;
    bool paintsWatch = false;

    /// "the vertex shader 'main'"
    std::string title() const;
};

/// Where a stage stands in its pipeline.
struct Surroundings {
    const LinkOptions& options;
    const LoweredStage* producer = nullptr; ///< The stage before, if it is known.
    bool feedsRasterizer = false;           ///< No known stage comes between it and the rasteriser.
    LoweringObserver* observer = nullptr;
};

LoweredStage lowerStage(const StageSource& source, const Surroundings& surroundings, LoadLog& log);

/// The index of the varying that passes a semantic from stage to stage, if there is one.
std::optional<size_t> findPassed(std::span<const ir::Varying> varyings,
                                 const SignatureElement& wanted);

} // namespace fxlab::hlsl
