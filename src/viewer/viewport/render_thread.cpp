#include "viewer/viewport/render_thread.hpp"

#include "base/hash.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fxlab::viewer {
namespace {

/// Of what runs at the start only. An edit to that would not show without a restart.
uint64_t signatureOfOncePasses(const LoadedScene& scene) {
    uint64_t sum = 0;
    for (const LoadedPass& pass : scene.passes) {
        if (!pass.once || !pass.drawables)
            continue;
        for (const Drawable& drawable : *pass.drawables) {
            sum = hashValues(sum, scene.signatureOfSetup[drawable.setup]);
            for (const uint32_t layout : scene.layoutsOfSetup[drawable.setup])
                sum = hashBytes(scene.layouts[layout].fixed, sum);
        }
    }
    return sum;
}

/// A device, and what has been drawn on it.
class Studio {
public:
    Studio(const DeviceOptions& device, const RunOptions& options)
        : device_(device), player_(device_) {
        player_.options = options;
    }

    Device& device() { return device_; }

    void fill(Frame& frame) {
        const auto& [shot, inspection] = frame.request;
        if (shot != last_)
            draw(shot);
        frame.passes = passes_;
        frame.seconds = seconds_;
        frame.values = read(inspection);
        frame.shown = falseColor(frame.values, inspection);
    }

private:
    void draw(const Shot& shot) {
        const Shot before = std::exchange(last_, {});
        const LoadedScene& scene = *shot.scene;
        player_.setScene(shot.scene);
        player_.options.measure = shot.measure;
        bool restart = player_.renderer().prepare({shot.scene, &scene.resources}, shot.size);
        restart |= !before.scene || before.restarts != shot.restarts ||
                   signatureOfOncePasses(*before.scene) != signatureOfOncePasses(scene);
        if (!scene.stateful)
            number_ = static_cast<uint32_t>(
                std::clamp<double>(std::round(shot.time * shot.fps), 0, INT32_MAX));
        else
            number_ = restart ? 0 : number_ + (shot.steps != before.steps);

        const bool standsStill = scene.stateful && number_ > 0 && shot.steps == before.steps;
        const auto start = std::chrono::steady_clock::now();
        passes_ = player_.draw({.size = shot.size,
                                .time = shot.time,
                                .deltaTime = standsStill ? 0 : 1 / shot.fps,
                                .frame = number_,
                                .restart = restart || number_ == 0,
                                .mouse = shot.mouse,
                                .camera = shot.camera,
                                .user = shot.user,
                                .date = shot.date});
        seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        last_ = shot;
    }

    /// A picture that the scene no longer has gives way to the finished one.
    Image read(const Inspection& inspection) {
        const std::vector<ImageDesc>& images = player_.scene().resources.images;
        for (ImageId id = 0; id < images.size() && !inspection.name.empty(); ++id)
            if (images[id].name == inspection.name)
                return player_.renderer().readImage(
                    id, std::min(inspection.layer, images[id].image.layers - 1));
        return player_.output();
    }

    Device device_;
    Player player_;
    Shot last_;
    uint32_t number_ = 0;
    std::vector<PassStats> passes_;
    double seconds_ = 0;
};

} // namespace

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
    std::unique_ptr<Studio> studio;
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
            if (!studio)
                studio = std::make_unique<Studio>(device, options);
            studio->fill(frame);
        } catch (const Error& error) {
            frame.errors = error.diagnostics();
            suspect = error.fault() == Fault::Machine;
        } catch (const std::exception& error) {
            frame.errors = {{.message = error.what()}};
            suspect = true;
        }
        if (studio) {
            for (std::string& message : studio->device().takeMessages())
                messages_.push_back(std::move(message));
            if (suspect || studio->device().isAbandoned())
                studio.reset();
        }
        lock.lock();
        frame_ = std::move(frame);
        lock.unlock();
        notify_();
    }
}

} // namespace fxlab::viewer
