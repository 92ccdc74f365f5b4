#include "viewer/viewport/navigation.hpp"

#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/viewport/camera_moves.hpp"

#include <glm/common.hpp>
#include <glm/trigonometric.hpp>

#include <cmath>

namespace fxlab::viewer {
namespace {

float axis(int negative, int positive) {
    const ImGuiIO& io = ImGui::GetIO();
    if (io.WantTextInput)
        return 0;
    return static_cast<float>(io.KeysDown[positive]) - static_cast<float>(io.KeysDown[negative]);
}

/// A browser's code for a key, which is what Shadertoy's shaders expect.
std::optional<uint32_t> browserCodeOf(int key) {
    if (key == GLFW_KEY_SPACE || (key >= GLFW_KEY_0 && key <= GLFW_KEY_9) ||
        (key >= GLFW_KEY_A && key <= GLFW_KEY_Z))
        return key;
    switch (key) {
    case GLFW_KEY_BACKSPACE: return 8;
    case GLFW_KEY_ENTER: return 13;
    case GLFW_KEY_LEFT_SHIFT: return 16;
    case GLFW_KEY_LEFT: return 37;
    case GLFW_KEY_UP: return 38;
    case GLFW_KEY_RIGHT: return 39;
    case GLFW_KEY_DOWN: return 40;
    default: return std::nullopt;
    }
}

} // namespace

void passInputToShaders(Viewport& viewport, bool mouseIsFree) {
    const ImGuiIO& io = ImGui::GetIO();
    for (int key = 0; key <= GLFW_KEY_LAST; ++key)
        if (const auto code = browserCodeOf(key))
            viewport.user.setKey(*code, io.KeysDown[key] && !io.WantTextInput && !io.KeyCtrl);
    const Box box = viewport.pictureBox();
    const Extent size = viewport.fullSize();
    const Vec2 at =
        (pointerPosition() - box.corner) * Vec2(size.width, size.height) / glm::max(box.size, 1.0F);
    viewport.user.point((at + 0.5F) / static_cast<float>(std::max(viewport.divisor, 1U)),
                        io.MouseDown[ImGuiMouseButton_Left] && mouseIsFree);
    if (!mouseIsFree)
        return;
    const bool clicked = ImGui::IsMouseClicked(ImGuiMouseButton_Left);
    viewport.mouse = {at, clicked ? at : Vec2(viewport.mouse.z, viewport.mouse.w)};
}

bool pressed(int key, bool withControl) {
    const ImGuiIO& io = ImGui::GetIO();
    return io.KeyCtrl == withControl && (withControl || !io.WantTextInput) &&
           ImGui::IsKeyPressed(key, false);
}

Pose Navigation::dragged(Pose pose, const LoadedScene& scene, float pictureHeight) {
    const ImGuiIO& io = ImGui::GetIO();
    const Camera& camera = scene.scene.cameras.front();
    const Vec2 drag(io.MouseDelta.x, -io.MouseDelta.y);
    const auto dragging = [&](ImGuiMouseButton button) {
        return io.MouseDown[button] && drag != Vec2(0);
    };
    if (dragging(ImGuiMouseButton_Middle) || (dragging(ImGuiMouseButton_Left) && io.KeyShift)) {
        // What is at the target keeps to the pointer.
        const float height = camera.height.value_or(2 * glm::distance(pose.position, pose.target) *
                                                    std::tan(glm::radians(camera.fov) / 2));
        pose = pan(pose, camera.up, -drag * height / pictureHeight);
    } else if (dragging(ImGuiMouseButton_Left)) {
        pose = orbit(pose, camera.up, drag * 0.6F / px(100));
    } else if (dragging(ImGuiMouseButton_Right)) {
        pose = lookAround(pose, camera.up, drag * 0.3F / px(100));
    }
    if (io.MouseDown[ImGuiMouseButton_Right])
        speedFactor_ = std::clamp(speedFactor_ * std::pow(1.25F, io.MouseWheel), 0.01F, 100.0F);
    else if (io.MouseWheel != 0)
        pose = dolly(pose, std::pow(0.88F, io.MouseWheel), scene.bounds.radius() / 20);
    return pose;
}

bool Navigation::update(Viewport& viewport, const LoadedScene& scene, bool mouseIsFree,
                        double seconds) {
    const ImGuiIO& io = ImGui::GetIO();
    const Camera& camera = scene.scene.cameras.front();
    if (!readsAny(scene, {Quantity::Matrix, Quantity::ViewPosition, Quantity::ViewDirection}))
        return false;
    const Pose before = viewport.pose(scene);
    const Extent size = viewport.fullSize();
    Pose pose =
        mouseIsFree ? dragged(before, scene, std::max(viewport.pictureBox().size.y, 1.0F)) : before;

    Vec3 step(axis(GLFW_KEY_A, GLFW_KEY_D), axis(GLFW_KEY_Q, GLFW_KEY_E),
              axis(GLFW_KEY_S, GLFW_KEY_W));
    Vec2 turn(axis(GLFW_KEY_LEFT, GLFW_KEY_RIGHT), axis(GLFW_KEY_DOWN, GLFW_KEY_UP));
    inShortcut_ = io.KeyCtrl || (inShortcut_ && (step != Vec3(0) || turn != Vec2(0)));
    if (inShortcut_) {
        step = Vec3(0);
        turn = Vec2(0);
    }
    const auto time = static_cast<float>(std::min(seconds, 0.1));
    const float speed = scene.bounds.radius() * 0.5F * speedFactor_ * (io.KeyShift ? 4.0F : 1.0F);
    if (step != Vec3(0))
        pose = fly(pose, camera.up, step * speed * time);
    if (turn != Vec2(0))
        pose = lookAround(pose, camera.up, turn * 1.2F * time);
    if (pressed(GLFW_KEY_F))
        viewport.camera = framing(scene.bounds, pose.target - pose.position, camera.fov,
                                  static_cast<float>(size.width) / static_cast<float>(size.height));
    else if (pressed(GLFW_KEY_C))
        viewport.camera.reset();
    else if (pose != before) {
        viewport.camera = pose;
        viewport.markInteraction();
    }
    return step != Vec3(0) || turn != Vec2(0);
}

} // namespace fxlab::viewer
