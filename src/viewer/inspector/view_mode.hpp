#pragma once

#include "frame/loaded_scene.hpp"

/// Other ways to see a scene's objects. Each runs the objects' own stages up to the rasteriser, so
/// it shows what tessellation and geometry shaders made.
namespace fxlab::viewer {

enum class ViewMode : uint8_t { Shaded, Wireframe, WireOnSolid, Normals, Overdraw };
constexpr size_t viewModeCount = 5;

/// Shaded needs none, and Wireframe is a scene key.
constexpr bool needsOverlay(ViewMode mode) {
    return mode != ViewMode::Shaded && mode != ViewMode::Wireframe;
}

/// Whether a pass looks through the main camera, at the whole of a target of the output's size.
bool showsMainView(const LoadedScene& scene, const LoadedPass& pass);

/// The scene with more passes at its end, which draw what the main camera sees again, into a new
/// image: the last of all. Everything else keeps its index.
LoadedScene withOverlay(const LoadedScene& scene, ViewMode mode);

/// What to show, from that image and the finished picture. Both `picture` and the result are Rgba8.
Image composeOverlay(const Image& picture, const Image& overlay, ViewMode mode);

/// The colour that stands for this many layers of overdraw.
Vec3 overdrawColor(uint32_t layers);
constexpr uint32_t mostOverdraw = 8; ///< More layers than this have the same colour.

} // namespace fxlab::viewer
