#pragma once

#include "viewer/viewport/frame.hpp"

#include <condition_variable>
#include <thread>

namespace fxlab::viewer {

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
