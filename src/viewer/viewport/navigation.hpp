#pragma once

#include "viewer/viewport/viewport.hpp"

namespace fxlab::viewer {

/// Turns the keys and the mouse that ImGui has no use for into moves of the camera.
class Navigation {
public:
    /// True while a key is held that moves it.
    bool update(Viewport& viewport, const LoadedScene& scene, bool mouseIsFree, double seconds);

private:
    Pose dragged(Pose pose, const LoadedScene& scene, float pictureHeight);

    float speedFactor_ = 1;   ///< Multiplies the speed that suits the scene.
    bool inShortcut_ = false; ///< The S of Ctrl+S does not fly, even if Ctrl goes up first.
};

/// Gives the same keys and mouse to the scene's shaders.
void passInputToShaders(Viewport& viewport, bool mouseIsFree);

/// Whether a key has just gone down as a command, and not as text.
bool pressed(int key, bool withControl = false);

} // namespace fxlab::viewer
