#include "viewer/ui/window.hpp"

#include "viewer/ui/keys.hpp"
#include "viewer/ui/layout.hpp"

#include <imgui.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

[[noreturn]] void failDisplay(std::string_view what) {
    const char* reason = nullptr;
    glfwGetError(&reason);
    throw Error({},
                fmt::format("{}{}\nTo make a picture with no display, run: "
                            "fxlab render INPUT -o picture.png",
                            what, reason ? fmt::format(" ({})", reason) : ""),
                Fault::Machine);
}

} // namespace

Window::Library::Library() {
    if (!glfwInit())
        failDisplay("there is no display to open a window on");
}

Window::Library::~Library() {
    glfwTerminate();
}

Window::Window(std::optional<Extent> size, std::optional<float> scale) : scale_(scale) {
    float displayScale = 1;
    const GLFWvidmode* mode = nullptr;
    if (GLFWmonitor* monitor = glfwGetPrimaryMonitor()) {
        glfwGetMonitorContentScale(monitor, &displayScale, nullptr);
        mode = glfwGetVideoMode(monitor);
    }
    Vec2 wanted = size ? Vec2(size->width, size->height)
                       : Vec2(1280 + narrowWidth, 720 + barHeight) * scale.value_or(displayScale);
    if (mode && !size)
        wanted = {std::min(wanted.x, static_cast<float>(mode->width)),
                  std::min(wanted.y, static_cast<float>(mode->height))};
    if (mode && mode->refreshRate > 0)
        refreshInterval_ = 1.0 / mode->refreshRate;
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    window_ = glfwCreateWindow(static_cast<int>(wanted.x), static_cast<int>(wanted.y), "fxlab",
                               nullptr, nullptr);
    if (!window_)
        failDisplay("cannot open a window");
    listen();
}

Window::~Window() {
    glfwDestroyWindow(window_);
}

Window& Window::of(GLFWwindow* window) {
    return *static_cast<Window*>(glfwGetWindowUserPointer(window));
}

void Window::listen() {
    using Kind = Event::Kind;
    glfwSetWindowUserPointer(window_, this);
    glfwSetCursorPosCallback(window_,
                             [](GLFWwindow* w, double x, double y) { of(w).onMove(x, y); });
    glfwSetScrollCallback(window_, [](GLFWwindow* w, double x, double y) {
        of(w).events_.push_back({.kind = Kind::Wheel, .amount = {x, y}});
    });
    glfwSetCharCallback(window_, [](GLFWwindow* w, unsigned character) {
        of(w).events_.push_back({Kind::Character, static_cast<int>(character)});
    });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* w, int button, int action, int) {
        if (button < ImGuiMouseButton_COUNT)
            of(w).events_.push_back({Kind::Button, button, action == GLFW_PRESS});
    });
    glfwSetKeyCallback(window_, [](GLFWwindow* w, int key, int, int action, int) {
        if (key != GLFW_KEY_UNKNOWN && action != GLFW_REPEAT)
            of(w).events_.push_back({Kind::Key, key, action == GLFW_PRESS});
    });
    glfwSetDropCallback(window_, [](GLFWwindow* w, int count, const char** paths) {
        of(w).dropped_.assign(paths, paths + count);
    });
    glfwSetWindowRefreshCallback(window_, [](GLFWwindow* w) { of(w).damaged_ = true; });
    double x = 0;
    double y = 0;
    glfwGetCursorPos(window_, &x, &y);
    onMove(x, y);
}

void Window::onMove(double x, double y) {
    // Some systems count the cursor in points, which are larger than pixels.
    int points = 0;
    int pixels = 0;
    glfwGetWindowSize(window_, &points, nullptr);
    glfwGetFramebufferSize(window_, &pixels, nullptr);
    const double ratio = points > 0 ? static_cast<double>(pixels) / points : 1;
    events_.push_back({.kind = Event::Kind::Move, .amount = {x * ratio, y * ratio}});
}

std::vector<std::string> Window::vulkanExtensions() const {
    uint32_t count = 0;
    const char** names = glfwGetRequiredInstanceExtensions(&count);
    if (!names)
        failDisplay("no Vulkan driver can draw to this display; with no GPU, install Mesa's "
                    "lavapipe (on Debian, the package mesa-vulkan-drivers)");
    return {names, names + count};
}

Extent Window::size() const {
    int width = 0;
    int height = 0;
    glfwGetFramebufferSize(window_, &width, &height);
    if (width <= 0 || height <= 0 || glfwGetWindowAttrib(window_, GLFW_ICONIFIED))
        return {};
    return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
}

float Window::scale() const {
    float scale = 1;
    glfwGetWindowContentScale(window_, &scale, nullptr);
    return scale_.value_or(std::clamp(std::round(scale * 4) / 4, 1.0F, 4.0F));
}

void Window::setTitle(const std::string& title) {
    if (std::exchange(title_, title) != title)
        glfwSetWindowTitle(window_, title.c_str());
}

void Window::close() {
    closing_ = true;
    glfwHideWindow(window_);
}

bool Window::takeCloseRequest() {
    const bool asked = glfwWindowShouldClose(window_);
    glfwSetWindowShouldClose(window_, GLFW_FALSE);
    return asked;
}

void Window::restore() {
    if (glfwGetWindowAttrib(window_, GLFW_ICONIFIED))
        glfwRestoreWindow(window_);
}

void Window::sleep(double seconds) {
    if (seconds > 0 && !woken_.exchange(false))
        glfwWaitEventsTimeout(seconds);
}

void Window::poll() {
    glfwPollEvents();
}

void Window::wake() {
    woken_ = true;
    glfwPostEmptyEvent();
}

bool Window::forwardInput(ImGuiIO& io) {
    using Kind = Event::Kind;
    const bool any = !events_.empty();
    for (bool moved = false, changed = false; !events_.empty() && !changed; events_.pop_front()) {
        const auto [kind, code, down, amount] = events_.front();
        changed = kind == Kind::Button || kind == Kind::Key;
        if (kind == Kind::Button && moved) // A drag must reach its end before it is let go.
            break;
        moved |= kind == Kind::Move;
        switch (kind) {
        case Kind::Move: io.MousePos = {amount.x, amount.y}; break;
        case Kind::Wheel: io.MouseWheel += amount.y; break;
        case Kind::Character: io.AddInputCharacter(static_cast<unsigned>(code)); break;
        case Kind::Button: io.MouseDown[code] = down; break;
        case Kind::Key: io.KeysDown[code] = down; break;
        }
    }
    io.KeyCtrl = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
    io.KeyShift = io.KeysDown[GLFW_KEY_LEFT_SHIFT] || io.KeysDown[GLFW_KEY_RIGHT_SHIFT];
    io.KeyAlt = io.KeysDown[GLFW_KEY_LEFT_ALT];
    return any;
}

bool Window::takeDamage() {
    return std::exchange(damaged_, false);
}

std::vector<std::string> Window::takeDroppedFiles() {
    return std::exchange(dropped_, {});
}

} // namespace fxlab::viewer
