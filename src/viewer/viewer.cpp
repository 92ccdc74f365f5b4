#include "viewer/viewer.hpp"

#include "app/data_folder.hpp"
#include "base/file.hpp"
#include "viewer/gallery.hpp"
#include "viewer/scene_page.hpp"
#include "viewer/status/help.hpp"
#include "viewer/ui/gui.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window.hpp"

#include <cstdio>

namespace fxlab::viewer {
namespace {

using Clock = std::chrono::steady_clock;

double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

DeviceOptions forWindow(DeviceOptions options, const Window& window) {
    options.windowExtensions = window.vulkanExtensions();
    return options;
}

class Viewer {
public:
    explicit Viewer(const ViewerOptions& options)
        : options_(options), window_(options.size, options.scale),
          device_(forWindow(options.device, window_)), presenter_(device_, window_.handle()),
          document_(waker()), viewport_(options.device, options.run, waker()),
          gallery_(joinPath(dataFolder(), "examples"), waker()) {
        gallery_.open = options.request.inputs.paths.empty();
        if (!gallery_.open)
            open(options.request);
        viewport_.playhead.time = options.time;
        viewport_.playhead.fps = options.fps;
        viewport_.playhead.paused = options.paused;
    }

    std::vector<std::string> run() {
        while (!window_.isClosing())
            wait(tick());
        std::vector<std::string> messages = viewport_.finish();
        for (std::string& message : device_.takeMessages())
            messages.push_back(std::move(message));
        return messages;
    }

private:
    std::function<void()> waker() {
        return [this] { window_.wake(); };
    }

    /// Sleeps until there is something to do, and for the rest of the display's interval at least.
    void wait(bool busy) {
        constexpr double longSleep = 3600;
        if (!busy && !window_.hasInput() && !window_.isClosing())
            window_.sleep(notice_.secondsLeft().value_or(longSleep));
        const double interval = window_.hasInput() ? 0.004 : window_.refreshInterval();
        std::this_thread::sleep_until(tickedAt_ + std::chrono::duration<double>(interval));
        window_.poll();
        if (window_.takeCloseRequest())
            quit();
    }

    /// One turn of the loop. True if the next should come without waiting for an event.
    bool tick() {
        const double seconds = secondsSince(std::exchange(tickedAt_, Clock::now()));
        const Extent size = window_.size();
        bool changed = viewport_.collect();
        changed |= collectLoad();
        if (size.width == 0) {
            while (window_.forwardInput(ImGui::GetIO())) {
            }
            wasPlaying_ = false;
            return false;
        }
        changed |= window_.forwardInput(ImGui::GetIO());
        changed |= std::exchange(size_, size) != size;
        if (std::vector<std::string> dropped = window_.takeDroppedFiles();
            !dropped.empty() && mayLeave())
            open(std::move(dropped));

        gui_.beginFrame(size, window_.scale(), seconds);
        handleKeys();
        if (gallery_.open)
            drawGallery();
        else // A key that ends a sleep has been down for no time yet.
            page_.draw(size, window_.scale(),
                       page_.isFlying() ? seconds : window_.refreshInterval(), gallery_.open,
                       help_);
        drawNotices();
        const UiDrawList drawList = gui_.endFrame();

        changed |= collectLoad();
        // Time that passed while the scene was paused or out of sight is not the scene's.
        const bool playing = !gallery_.open && !viewport_.playhead.paused && document_.scene() &&
                             document_.scene()->loaded->animated && viewport_.errors().empty();
        viewport_.playhead.elapse(std::exchange(wasPlaying_, playing) ? seconds : 0);
        const bool ticking =
            !gallery_.open && viewport_.update(document_.scene(), page_.frameSize());
        const bool shown = presenter_.show(drawList, window_.takeDamage());
        window_.setTitle(gallery_.open ? "fxlab" : document_.name() + " - fxlab");
        // ImGui takes a few frames to lay out what has changed.
        settling_ = changed ? 2 : std::max(settling_ - 1, 0);
        return changed || settling_ > 0 || (!gallery_.open && page_.isFlying()) || ticking ||
               !shown || ImGui::GetIO().WantTextInput;
    }

    /// With changes unsaved, only if it is asked again while the warning shows.
    bool mayLeave() {
        constexpr std::string_view warning =
            "There are unsaved changes. Ctrl+S saves them; doing this again drops them.";
        if (document_.tweaks().all().empty() || notice_.words() == warning) {
            notice_.clear();
            return true;
        }
        notice_.show(std::string(warning), true);
        return false;
    }

    void quit() {
        if (mayLeave())
            window_.close();
        else
            window_.restore();
    }

    void open(std::vector<std::string> paths) {
        const SceneRequest& first = options_.request;
        open(SceneRequest{.inputs = {.paths = std::move(paths),
                                     .preset = first.inputs.preset,
                                     .guess = first.inputs.guess},
                          .shaderOptions = first.shaderOptions,
                          .trials = first.trials});
    }

    void open(SceneRequest request) {
        gallery_.open = gallery_.showSets(request);
        if (gallery_.open)
            return;
        document_.open(std::move(request));
        currentSet_.clear();
        viewport_.clear();
        page_.clear();
    }

    /// An example by its folder, or a set of shaders by its name.
    void openCard(const std::string& name) {
        std::optional<SceneRequest> request = gallery_.requestFor(name);
        if (!request)
            return open(std::vector{name});
        open(std::move(*request));
        currentSet_ = name;
    }

    bool collectLoad() {
        const bool loaded = document_.update();
        print(page_.messages());
        return loaded;
    }

    /// For editors that read the terminal. What has just been said is not said again.
    void print(const std::vector<Diagnostic>& diagnostics) {
        std::string text;
        for (const Diagnostic& diagnostic : diagnostics)
            text += formatDiagnostic(diagnostic);
        if (std::exchange(printed_, text) != text)
            std::fputs(text.c_str(), stderr);
    }

    void handleKeys() {
        const auto flip = [](int key, bool& flag) { flag ^= pressed(key); };
        if (pressed(GLFW_KEY_Q, true))
            quit();
        flip(GLFW_KEY_F1, help_);
        flip(GLFW_KEY_H, help_);
        flip(GLFW_KEY_G, gallery_.open);
        if (pressed(GLFW_KEY_ESCAPE)) {
            if (help_)
                help_ = false;
            else if (gallery_.open)
                gallery_.open = false;
            else
                page_.escape();
        }
        gallery_.open |= !document_.isOpen();
        if (const int offset = pressed(GLFW_KEY_PAGE_DOWN) - pressed(GLFW_KEY_PAGE_UP))
            if (const auto folder = gallery_.neighbor(currentPath(), offset); folder && mayLeave())
                openCard(*folder);
    }

    std::string currentPath() const {
        if (!currentSet_.empty())
            return currentSet_;
        return document_.isOpen() ? document_.request().inputs.paths.back() : "";
    }

    void drawGallery() {
        if (const auto picked = gallery_.draw(currentPath())) {
            if (*picked == currentPath())
                gallery_.open = false;
            else if (mayLeave())
                openCard(*picked);
        }
    }

    void drawNotices() {
        if (help_)
            drawHelp(help_);
        const bool loading = !gallery_.open && !viewport_.frame() &&
                             (document_.isLoading() || viewport_.isDrawing());
        notice_.draw(loading ? "Loading " + document_.name() + "…" : "");
    }

    const ViewerOptions& options_;
    Window window_;
    Device device_;
    Presenter presenter_;
    Gui gui_;
    OpenDocument document_;
    Viewport viewport_;
    Gallery gallery_;
    Notice notice_;
    ScenePage page_{document_, viewport_, notice_};

    bool help_ = false;
    std::string currentSet_; ///< If the open document is one of the gallery's sets of shaders.
    std::string printed_;
    Extent size_;
    Clock::time_point tickedAt_ = Clock::now();
    int settling_ = 0;
    bool wasPlaying_ = false;
};

} // namespace

std::vector<std::string> runViewer(const ViewerOptions& options) {
    return Viewer(options).run();
}

} // namespace fxlab::viewer
