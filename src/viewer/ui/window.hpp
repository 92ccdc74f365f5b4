#pragma once

#include "scene/scene.hpp"

#include <atomic>
#include <deque>

struct GLFWwindow;
struct ImGuiIO;

namespace fxlab::viewer {

/// The program's one window, and the input that it receives. Sizes and places are in pixels.
class Window {
public:
    /// With no size, its picture is 1280x720 times the scale; with no scale, that is the display's.
    /// Having no display is the machine's fault.
    Window(std::optional<Extent> size, std::optional<float> scale);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    GLFWwindow* handle() const { return window_; }
    std::vector<std::string> vulkanExtensions() const;
    /// Empty while it is minimised.
    Extent size() const;
    float scale() const;
    /// Seconds from one refresh of the display to the next.
    double refreshInterval() const { return refreshInterval_; }

    void setTitle(const std::string& title);
    /// Hides it at once.
    void close();
    bool isClosing() const { return closing_; }
    /// Whether the desktop has asked to close it, as its close button does.
    bool takeCloseRequest();
    /// Brings it back if it is minimised.
    void restore();

    /// Returns at the first event, or after `seconds`; at once if `wake` was called since the last.
    void sleep(double seconds);
    /// Takes in the events that have come, without waiting.
    void poll();
    /// Any thread may call this.
    void wake();

    /// Gives ImGui the input up to the next change of a key or button. It sees only states, so
    /// this is how it misses no click or tap in a slow frame. False if there was nothing to give.
    bool forwardInput(ImGuiIO& io);
    bool hasInput() const { return !events_.empty(); }
    /// Whether it must be painted again, though nothing in it has changed.
    bool takeDamage();
    std::vector<std::string> takeDroppedFiles();

private:
    struct Event {
        enum class Kind : uint8_t { Move, Wheel, Character, Button, Key };
        Kind kind;
        int code = 0;
        bool down = false;
        Vec2 amount{0};
    };

    /// Starts and ends GLFW.
    struct Library {
        Library();
        Library(const Library&) = delete;
        Library& operator=(const Library&) = delete;
        ~Library();
    };

    static Window& of(GLFWwindow* window);
    void listen();
    void onMove(double x, double y);

    Library library_;
    GLFWwindow* window_ = nullptr;
    std::optional<float> scale_;
    double refreshInterval_ = 1.0 / 60;
    std::string title_;
    std::deque<Event> events_;
    std::vector<std::string> dropped_;
    bool damaged_ = true;
    bool closing_ = false;
    std::atomic<bool> woken_ = false;
};

} // namespace fxlab::viewer
