#pragma once

#include "frame/load/material_passes.hpp"

namespace fxlab {

/// Reads or makes each object's mesh, and fills the scene's objects, bounds and lights.
void loadObjects(LoadedScene& loaded, const MaterialLibrary& materials, Memo& memo, LoadLog& log);

/// The quad that a full-screen pass gives to a vertex shader with inputs.
std::shared_ptr<const Model> screenQuad(Memo& memo, LoadLog& log);

} // namespace fxlab
