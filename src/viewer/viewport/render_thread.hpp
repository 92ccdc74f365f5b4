#pragma once

#include "app/player.hpp"
#include "gpu/presenter.hpp"
#include "viewer/inspector/inspection.hpp"

#include <condition_variable>
#include <thread>

namespace fxlab::viewer {

/// All that a drawing of the scene depends on. Equal ones need not be drawn twice.
struct Shot {
    std::shared_ptr<const LoadedScene> scene;
    Extent size;
    double time = 0;
    double fps = defaultFps;
    uint64_t steps =
        0; ///< Kept state moves on when this changes, and starts again when the next does.
    uint64_t restarts = 0;
    Vec4 mouse{0};
    UserInput user;
    Vec4 date{0};
    std::optional<Pose> camera;
    bool measure = false;

    bool operator==(const Shot&) const = default;
};

struct FrameRequest {
    Shot shot;
    Inspection inspection;

    bool operator==(const FrameRequest&) const = default;
};

struct Frame {
    FrameRequest request;
    std::vector<Diagnostic> errors; ///< If there are any, there is no picture.
    Image values;                   ///< The inspected picture, as the device holds it.
    FalseColor shown;
    std::vector<PassStats> passes;
    double seconds = 0; ///< To draw it.
};

/// Draws frames on a thread and a device of its own, and hands them over as plain images. So a slow
/// frame never holds up the window's queue, and a device that is lost is simply opened again.
class RenderThread {
public:
    /// `notify` is called on that thread when there is a frame to take.
    RenderThread(DeviceOptions device, RunOptions run, std::function<void()> notify);
    RenderThread(const RenderThread&) = delete;
    RenderThread& operator=(const RenderThread&) = delete;
    ~RenderThread();

    /// Replaces any request that has not been started.
    void draw(FrameRequest request);
    std::optional<Frame> take();

    /// Ends the thread, and gives all that validation has said.
    std::vector<std::string> finish();

private:
    void run(const DeviceOptions& device, const RunOptions& options);

    std::function<void()> notify_;
    std::mutex mutex_;
    std::condition_variable wake_;
    std::optional<FrameRequest> request_;
    std::optional<Frame> frame_;
    std::vector<std::string> messages_;
    bool stopping_ = false;
    std::thread thread_;
};

} // namespace fxlab::viewer
