#pragma once

#include "app/workspace.hpp"

#include <condition_variable>
#include <thread>

namespace fxlab {

/// A scene to keep loaded, with the changes that someone is trying on it.
struct LiveRequest {
    uint64_t id = 0; ///< Comes back with each outcome.
    SceneRequest scene;
    /// Applied after the scene's settings. One that the scene refuses, as when its variable has
    /// left the shader, is passed over with a warning, and is tried again at the next load. Each
    /// needs a source of its own, by which errors are traced to it.
    std::vector<Setting> tweaks;
};

struct LoadOutcome {
    uint64_t id = 0;
    std::shared_ptr<const OpenScene> scene;        ///< Null if the load failed.
    std::vector<Diagnostic> diagnostics;           ///< Errors first.
    std::vector<std::string> files;                ///< That the load read, or looked for.
    std::vector<std::vector<std::string>> refused; ///< The keys of the tweaks passed over.
};

/// Loads a scene on a thread of its own, and again whenever a file that it depends on changes.
/// Files are polled by path, which sees every way of saving, on every file system.
class LiveScene {
public:
    /// `notify` is called on that thread when there is an outcome to take.
    explicit LiveScene(std::function<void()> notify, DiskCache cache = DiskCache::ofUser());
    LiveScene(const LiveScene&) = delete;
    LiveScene& operator=(const LiveScene&) = delete;
    ~LiveScene();

    /// Replaces any request that has not been started.
    void open(LiveRequest request);

    /// The newest outcome, once.
    std::optional<LoadOutcome> take();

private:
    void run(DiskCache cache);
    void publish(LoadOutcome outcome);

    std::function<void()> notify_;
    std::mutex mutex_;
    std::condition_variable wake_;
    std::optional<LiveRequest> request_;
    std::optional<LoadOutcome> outcome_;
    bool stopping_ = false;
    std::thread thread_;
};

} // namespace fxlab
