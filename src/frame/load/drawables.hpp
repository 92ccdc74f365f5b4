#pragma once

#include "frame/load/material_passes.hpp"
#include "frame/load/resource_table.hpp"

namespace fxlab {

/// What the steps of loading a scene share.
struct LoadContext {
    LoadedScene& loaded;
    ResourceTable& table;
    MaterialLibrary& materials;
    const ShaderLoader& shaders;
    Memo& memo;
    LoadLog& log;
    const ProgramEdit& editProgram;
};

/// The material that a part of an object is drawn with; none is the standard one.
std::optional<uint32_t> materialOf(const Object& object, const Pass& pass,
                                   const ModelMaterial* surface);

/// Compiles and binds what a pass draws into the attachments of `into`, and adds the setups to
/// the scene. In a shadow pass, only casters are drawn, and only what decides their depth is run.
std::vector<Drawable> buildDrawables(LoadContext& context, const Pass& pass, const PassSetup& into,
                                     bool shadowPass = false);

} // namespace fxlab
