#pragma once

#include "frame/loaded_scene.hpp"

namespace fxlab {

/// Warns of the variables and struct members that a draw uses and nothing sets: once for each, and
/// in one line for each constant buffer.
void warnOfUnsetVariables(const LoadedScene& loaded, LoadLog& log);

} // namespace fxlab
