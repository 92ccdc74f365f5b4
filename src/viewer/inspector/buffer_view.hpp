#pragma once

#include "frame/loaded_scene.hpp"

namespace fxlab::viewer {

/// The scene's own buffers that a shader uses.
std::vector<std::string> inspectableBuffers(const LoadedScene& scene);

/// Draws a buffer's contents, with a row for each element.
void drawBufferTable(const LoadedScene& scene, const std::string& name, const Blob& contents);

} // namespace fxlab::viewer
