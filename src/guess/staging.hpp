#pragma once

#include "frame/plan/frame_state.hpp"
#include "guess/subject.hpp"

/// What the shaders are drawn on, and from where.
namespace fxlab::guess {

enum class Layout : uint8_t {
    Given, ///< The user's model or objects, or the plain scene's.
    Ball,
    Cube,
    Card,      ///< An upright quad.
    StillLife, ///< Four things on a floor: those of stdlib/fxlab/stand_ins/scene.hlsl.
    Terrain,
    Patch, ///< One curved patch.
    Points,
    Sky,
    Water,      ///< A floor within the sample scene.
    Glass,      ///< A pane before it.
    Screen,     ///< A full-screen pass.
    ClipSpace,  ///< A small mesh that no matrix moves.
    Bufferless, ///< The vertex shader makes up its vertices.
    Compute,
};

struct Staging {
    Layout layout = Layout::Given;
    std::string reason;
    float size = 2;   ///< Of a terrain's side.
    float relief = 1; ///< Scales the guessed heights of displacement.
    Bounds bounds;    ///< Of what is drawn.
    Pose pose;
    bool ownCamera = false; ///< Otherwise fxlab frames the mesh, which gives about `pose`.
    bool wireframe = false;
    bool geometrySwitches = true; ///< Whether those before the pixel stage are guessed to be on.
    bool lightsReversed = false;  ///< Well-known light directions point at their lights.
    bool coversScreen = false;    ///< The ClipSpace mesh does.
    float exposure = 1;           ///< Scales the lights, and the sample scene.

    float distance() const;
    /// Whether the shaders read pictures of the sample scene, and no textures of a surface.
    bool filters() const;
};

/// What a texture is looked up by.
enum class Lookup : uint8_t {
    Surface,
    ShadowMap,
    Projector, ///< By a second camera's matrices.
    Screen,    ///< By the projected position.
};

Lookup lookupOf(const Parameter& texture, const Subject& subject);
bool hasLookup(const Subject& subject, Lookup lookup);

/// Whether a matrix is that of a light or a projector.
bool isLightMatrix(const Parameter& matrix);

/// Whether the normal holds an index, as where a quad names its corners of the view frustum.
bool indexesByNormal(const Subject& subject);

/// Why the shaders would want alpha blending; null if they would not.
const char* reasonToBlend(const Subject& subject);

/// With `given`, the objects stay as they are in the plain scene.
Staging chooseStaging(const Subject& subject, bool given);

/// Sets the bounds and the camera for a terrain of this size.
void resizeTerrain(Staging& staging, float size);

/// Moves the camera along its line of sight until it sees all of the points.
void framePoints(Staging& staging, std::span<const Vec3> points);

/// Adds the camera, the objects, the material's states and the passes that draw with it.
void addStaging(SceneDraft& scene, const Subject& subject, const Staging& staging);

} // namespace fxlab::guess
