#pragma once

#include "frame/loaded_scene.hpp"

/// How a draw's vertices make primitives.
namespace fxlab {

/// How many indices, or vertices if there are no indices, lie from one primitive to the next.
uint32_t primitiveStride(const PipelineDesc& pipeline);

/// The SV_VertexID of each vertex of a primitive, counted from the start of Drawable::range.
/// Empty if there is no such primitive. With `adjacency`, the neighbours' vertices are among them.
std::vector<uint32_t> verticesOfPrimitive(const LoadedScene& loaded, const Drawable& drawable,
                                          uint32_t primitive, bool adjacency);

/// False if the drawable has no such vertex, patch or primitive as a stage before the rasteriser
/// would run for.
bool mayHave(const LoadedScene& loaded, const Drawable& drawable, Stage stage, uint32_t id);

} // namespace fxlab
