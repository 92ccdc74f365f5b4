#pragma once

#include "scene/scene.hpp"

namespace fxlab {

/// A pass with the screen replaced by the target that stands for it at that point.
struct SequencedPass : Pass {
    std::optional<uint32_t> index; ///< Into Scene::passes. None for tone mapping.
};

/// The enabled passes of a scene in the order in which they run.
struct PassSequence {
    std::vector<SequencedPass> passes;
    uint32_t output = 0; ///< The target that holds the finished picture.
};

/// Orders passes by their phases, with `toneMapping`, a filter, before the last phase. Each filter
/// gets a new target in `scene`, which stands for the screen in the passes after it.
PassSequence sequencePasses(Scene& scene, const std::optional<Pass>& toneMapping);

} // namespace fxlab
