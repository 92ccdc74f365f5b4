#include "viewer/viewport/render_thread.hpp"

#include "viewer/viewport/frame_renderer.hpp"

#include <utility>

namespace fxlab::viewer {

RenderThread::RenderThread(DeviceOptions device, RunOptions run, std::function<void()> notify)
    : notify_(std::move(notify)), thread_(&RenderThread::run, this, std::move(device), run) {}

RenderThread::~RenderThread() {
    finish();
}

void RenderThread::draw(FrameRequest request) {
    const std::scoped_lock lock(mutex_);
    request_ = std::move(request);
    wake_.notify_one();
}

std::optional<Frame> RenderThread::take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(frame_, std::nullopt);
}

std::vector<std::string> RenderThread::finish() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    if (thread_.joinable())
        thread_.join();
    return std::exchange(messages_, {});
}

void RenderThread::run(const DeviceOptions& device, const RunOptions& options) {
    std::unique_ptr<FrameRenderer> renderer;
    while (true) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [&] { return stopping_ || request_; });
        if (stopping_ || !request_)
            return;
        Frame frame{std::move(*request_)};
        request_.reset();
        lock.unlock();

        bool suspect = false;
        try {
            if (!renderer)
                renderer = std::make_unique<FrameRenderer>(device, options);
            renderer->fill(frame);
        } catch (const Error& error) {
            frame.errors = error.diagnostics();
            suspect = error.fault() == Fault::Machine;
        } catch (const std::exception& error) {
            frame.errors = {{.message = error.what()}};
            suspect = true;
        }
        if (renderer) {
            for (std::string& message : renderer->device().takeMessages())
                messages_.push_back(std::move(message));
            if (suspect || renderer->device().isAbandoned())
                renderer.reset();
        }
        lock.lock();
        frame_ = std::move(frame);
        lock.unlock();
        notify_();
    }
}

} // namespace fxlab::viewer
