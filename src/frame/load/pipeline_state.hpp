#pragma once

#include "frame/resources.hpp"

/// Settles a pipeline's fixed-function state, and checks it against the program.
namespace fxlab {

/// Fills the blend, depth, stencil and raster states: Direct3D's defaults, then what the model's
/// own material implies, then what the scene's material sets.
void applyStates(PipelineDesc& pipeline, const MaterialStates& states,
                 const ModelMaterial* surface);

/// What the material asks for, or else what its stages take, or else what the mesh holds.
Topology topologyOf(const Program& program, const Material& material, PartKind mesh);

/// Masks what the pixel shader does not write. Throws if it writes what a target cannot hold.
void fitToTargets(PipelineDesc& pipeline, const std::vector<std::string>& targetNames);

bool writesDepth(const CompiledStage& pixel);
bool usesSecondSource(const TargetBlend& blend);

} // namespace fxlab
