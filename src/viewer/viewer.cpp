#include "viewer/viewer.hpp"

#include "app/data_folder.hpp"
#include "base/file.hpp"
#include "viewer/gallery.hpp"
#include "viewer/inspector/inspector.hpp"
#include "viewer/overlays.hpp"
#include "viewer/panel/panel.hpp"
#include "viewer/ui/gui.hpp"
#include "viewer/ui/keys.hpp"
#include "viewer/ui/widgets.hpp"
#include "viewer/ui/window.hpp"
#include "viewer/viewport/navigation.hpp"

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
            document_.open(options.request);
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
            window_.sleep(notice_.empty() ? longSleep : noticeSeconds_ - secondsSince(noticedAt_));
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
        bool news = viewport_.collect();
        news |= collectLoad();
        if (size.width == 0) {
            while (window_.feed(ImGui::GetIO())) {
            }
            dropOldNotice();
            wasPlaying_ = false;
            return false;
        }
        news |= window_.feed(ImGui::GetIO());
        news |= std::exchange(size_, size) != size;
        if (std::vector<std::string> dropped = window_.takeDroppedFiles();
            !dropped.empty() && mayLeave())
            open(std::move(dropped));

        gui_.beginFrame(size, window_.scale(), seconds);
        obeyKeys();
        if (gallery_.open)
            drawGallery();
        else
            drawScene(seconds);
        drawNotices();
        const UiDrawList drawList = gui_.endFrame();

        news |= collectLoad();
        // Time that passed while the scene was paused or out of sight is not the scene's.
        const bool playing = !gallery_.open && !viewport_.playhead.paused && scene() &&
                             scene()->animated && viewport_.errors().empty();
        viewport_.playhead.elapse(std::exchange(wasPlaying_, playing) ? seconds : 0);
        const bool ticking = !gallery_.open && viewport_.update(scene(), size);
        const bool shown = presenter_.show(drawList, window_.takeDamage());
        window_.setTitle(gallery_.open ? "fxlab" : document_.name() + " - fxlab");
        // ImGui takes a few frames to lay out what has changed.
        settling_ = news ? 2 : std::max(settling_ - 1, 0);
        return news || settling_ > 0 || flying_ || ticking || !shown ||
               ImGui::GetIO().WantTextInput;
    }

    std::shared_ptr<const LoadedScene> scene() const {
        return document_.scene() ? document_.scene()->loaded : nullptr;
    }

    /// With changes unsaved, only if it is asked again while the warning shows.
    bool mayLeave() {
        constexpr std::string_view warning =
            "There are unsaved changes. Ctrl+S saves them; doing this again drops them.";
        if (document_.tweaks().all().empty() || notice_ == warning) {
            notice_.clear();
            return true;
        }
        showNotice(std::string(warning), true);
        return false;
    }

    void quit() {
        if (mayLeave())
            window_.close();
        else
            window_.restore();
    }

    void open(std::vector<std::string> paths) {
        document_.open({.inputs = {std::move(paths), options_.request.inputs.preset},
                        .shaderOptions = options_.request.shaderOptions});
        viewport_.clear();
        gallery_.open = false;
    }

    bool collectLoad() {
        const bool loaded = document_.update();
        print(diagnostics());
        return loaded;
    }

    std::vector<Diagnostic> diagnostics() const {
        std::vector<Diagnostic> all = viewport_.errors();
        all.insert(all.end(), document_.diagnostics().begin(), document_.diagnostics().end());
        return all;
    }

    /// For editors that read the terminal. What has just been said is not said again.
    void print(const std::vector<Diagnostic>& diagnostics) {
        std::string text;
        for (const Diagnostic& diagnostic : diagnostics)
            text += formatDiagnostic(diagnostic);
        if (std::exchange(printed_, text) != text)
            std::fputs(text.c_str(), stderr);
    }

    void obeyKeys() {
        const auto flip = [](int key, bool& flag) { flag ^= pressed(key); };
        if (pressed(GLFW_KEY_Q, true))
            quit();
        flip(GLFW_KEY_F1, help_);
        flip(GLFW_KEY_H, help_);
        flip(GLFW_KEY_G, gallery_.open);
        if (pressed(GLFW_KEY_ESCAPE))
            (help_ ? help_ : gallery_.open ? gallery_.open : hidden_) = false;
        gallery_.open |= !document_.isOpen();
        if (const int offset = pressed(GLFW_KEY_PAGE_DOWN) - pressed(GLFW_KEY_PAGE_UP))
            if (const auto folder = gallery_.neighbor(currentPath(), offset); folder && mayLeave())
                open({*folder});
        if (gallery_.open)
            return;

        flip(GLFW_KEY_TAB, hidden_);
        flip(GLFW_KEY_P, panel_.open);
        flip(GLFW_KEY_I, inspector_.open);
        screenshotWanted_ |= pressed(GLFW_KEY_F12);
        if (pressed(GLFW_KEY_S, true))
            save();
        if (pressed(GLFW_KEY_R, true))
            document_.untweak();
        if (pressed(GLFW_KEY_Z) && scene())
            toggleWireframe();
        obeyTimeKeys(viewport_.playhead);
    }

    static void obeyTimeKeys(Playhead& playhead) {
        playhead.paused ^= pressed(GLFW_KEY_SPACE);
        if (pressed(GLFW_KEY_PERIOD))
            playhead.stepForward();
        if (pressed(GLFW_KEY_COMMA))
            playhead.stepBack();
        if (pressed(GLFW_KEY_LEFT_BRACKET))
            playhead.speed = std::max(playhead.speed / 2, 0.125);
        if (pressed(GLFW_KEY_RIGHT_BRACKET))
            playhead.speed = std::min(playhead.speed * 2, 8.0);
        if (pressed(GLFW_KEY_R))
            playhead.restart();
    }

    void toggleWireframe() {
        const KeyPath key = {"output", "wireframe"};
        if (document_.tweaks().find(key))
            document_.untweak(key);
        else
            document_.tweak(key, nodeOfBool(!scene()->scene.output.wireframe));
    }

    std::string currentPath() const {
        return document_.isOpen() ? document_.request().inputs.paths.back() : "";
    }

    void drawGallery() {
        flying_ = false;
        if (const auto picked = gallery_.draw(currentPath())) {
            if (*picked == currentPath())
                gallery_.open = false;
            else if (mayLeave())
                open({*picked});
        }
    }

    void drawScene(double seconds) {
        const std::shared_ptr<const LoadedScene> loaded = scene();
        drawPicture(viewport_);
        // A key that ends a sleep has been down for no time yet.
        flying_ = loaded && navigation_.update(viewport_, *loaded, size_,
                                               flying_ ? seconds : window_.refreshInterval());
        passInputToShaders(viewport_);
        takeScreenshot();

        const std::vector<Diagnostic> messages = diagnostics();
        const auto warnings = static_cast<size_t>(
            std::count_if(messages.begin(), messages.end(),
                          [](const Diagnostic& one) { return one.severity == Severity::Warning; }));
        const bool broken = !messages.empty() && messages.front().severity == Severity::Error;
        if (broken || (warnings_ && !hidden_))
            drawDiagnostics(messages, panel_.open && !hidden_ && loaded ? px(360) : 0);
        if (hidden_)
            return;
        drawBar(viewport_, loaded.get(), warnings,
                {gallery_.open, warnings_, inspector_.open, panel_.open, help_});
        if (loaded)
            inspector_.draw(viewport_, *loaded);
        const std::string& inspected = viewport_.inspection.name;
        document_.inspect(inspected.ends_with(".depth") ? inspected : "");
        if (panel_.draw(document_, viewport_))
            save();
    }

    void drawNotices() {
        if (help_)
            drawHelp(help_);
        dropOldNotice();
        if (!notice_.empty())
            drawNotice(notice_, noticeIsError_);
        else if (!gallery_.open && !viewport_.frame() &&
                 (document_.isLoading() || viewport_.isDrawing()))
            drawNotice("Loading " + document_.name() + "…", false);
    }

    void dropOldNotice() {
        if (secondsSince(noticedAt_) >= noticeSeconds_)
            notice_.clear();
    }

    void showNotice(std::string words, bool isError) {
        notice_ = std::move(words);
        noticeIsError_ = isError;
        noticeSeconds_ = isError ? 8 : 2;
        noticedAt_ = Clock::now();
    }

    /// Runs something that writes a file, and tells how it went.
    void attempt(const std::function<std::string()>& write) {
        try {
            showNotice("Saved " + write(), false);
        } catch (const Error& error) {
            std::fputs(error.what(), stderr);
            showNotice(error.what(), true);
        }
    }

    void save() {
        attempt([&] { return document_.save(); });
    }

    /// Waits for a frame that was not made small in a hurry.
    void takeScreenshot() {
        const Frame* frame = viewport_.frame();
        if (!screenshotWanted_ || !frame || !viewport_.isSharp())
            return;
        screenshotWanted_ = false;
        attempt([&] {
            std::string path = unusedPath(stemOf(document_.name()), ".png");
            saveImage(path, frame->shown.image, frame->request.shot.scene->scene.output.alpha);
            return path;
        });
    }

    const ViewerOptions& options_;
    Window window_;
    Device device_;
    Presenter presenter_;
    Gui gui_;
    OpenDocument document_;
    Viewport viewport_;
    Navigation navigation_;
    Gallery gallery_;
    Panel panel_;
    Inspector inspector_;

    bool hidden_ = false; ///< All but the picture and errors.
    bool help_ = false;
    bool warnings_ = true;
    bool screenshotWanted_ = false;
    std::string printed_;
    std::string notice_;
    bool noticeIsError_ = false;
    Clock::time_point noticedAt_;
    double noticeSeconds_ = 0;

    Extent size_;
    Clock::time_point tickedAt_ = Clock::now();
    int settling_ = 0;
    bool wasPlaying_ = false;
    bool flying_ = false;
};

} // namespace

std::vector<std::string> runViewer(const ViewerOptions& options) {
    return Viewer(options).run();
}

} // namespace fxlab::viewer
