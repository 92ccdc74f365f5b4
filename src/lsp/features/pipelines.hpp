#pragma once

#include "lsp/project/project.hpp"

namespace fxlab::lsp {

struct PipelineStage {
    std::shared_ptr<const Analysis> analysis;
    hlsl::EntryPoint entry;
};

/// Stages that run together, in pipeline order.
struct Pipeline {
    std::vector<PipelineStage> stages;
    bool isGuessed = false; ///< Only the names of the files, or their being in one file, say so.
};

/// The pipelines that a shader is part of: its techniques' passes, and the materials of its scene.
/// Without those, the stages of files that are named like it, such as light_vs and light_ps.
/// Adds the files that decide this to `dependencies`.
std::vector<Pipeline> pipelinesOf(Project& project, const std::shared_ptr<const Analysis>& shader,
                                  Dependencies& dependencies);

} // namespace fxlab::lsp
