#pragma once

#include "frame/load/material_passes.hpp"

/// Notes on what fxlab chose for a scene, where the user might take the result for their shader's.
namespace fxlab {

/// If one object turns tone mapping on, and with it changes what the scene's own shaders give.
void noteToneMapping(const Scene& scene, const Object& cause, const MaterialLibrary& materials,
                     LoadLog& log);

/// If a patch gets its corners in another order than row by row.
void noteCornerOrders(const LoadedScene& loaded, LoadLog& log);

} // namespace fxlab
