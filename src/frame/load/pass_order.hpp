#pragma once

#include "frame/loaded_scene.hpp"

/// What follows from the order of a scene's passes.
namespace fxlab {

/// Lists what the pass touches. Throws if it reads what it writes.
void findUses(LoadedPass& pass, const Resources& resources);

/// Clears each target before its first use in a frame: as a pass begins where that covers it, and
/// otherwise in a pass of its own. Throws if a pass reads what only a later one writes.
void scheduleClears(LoadedScene& loaded, const std::set<ImageId>& targets);

/// Leaves resolving a multisampled target to the last pass that draws to it before it is read.
void dropSpareResolves(LoadedScene& loaded);

} // namespace fxlab
