#pragma once

#include "hlsl/description.hpp"

namespace fxlab {

/// Linked stages in pipeline order. Their SPIR-V is final, and they list only what it uses.
struct Program {
    std::vector<CompiledStage> stages;
    uint64_t hash = 0; ///< Of the SPIR-V.

    /// Null if the program has no such stage.
    const CompiledStage* find(Stage stage) const {
        for (const CompiledStage& candidate : stages)
            if (candidate.stage == stage)
                return &candidate;
        return nullptr;
    }
};

} // namespace fxlab
