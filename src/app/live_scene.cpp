#include "app/live_scene.hpp"

#include "base/file.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/// Longer than the tick of a file system's clock, so that no write hides behind an equal stamp.
constexpr auto pollInterval = 25ms;
/// How long an editor may leave a file missing or half written before that shows as an error.
constexpr auto patience = 150ms;

class FileWatch {
public:
    /// True once changed files have come to rest, or have gone on changing for too long.
    bool poll() {
        bool changing = false;
        for (auto& [path, stamp] : stamps_) {
            const FileStamp now = stampOf(path);
            changing |= std::exchange(stamp, now) != now;
        }
        if (changing && !changedAt_)
            changedAt_ = Clock::now();
        return changedAt_ && (!changing || Clock::now() - *changedAt_ > patience);
    }

    bool isChanging() const { return changedAt_.has_value(); }

    void beginLoad() {
        changedAt_.reset();
        loadStart_ = std::chrono::system_clock::now().time_since_epoch() - pollInterval;
    }

    /// Known files keep their stamps from before the load, so a write during it is not missed.
    void endLoad(const std::vector<std::string>& files, bool keepOthers) {
        if (!keepOthers)
            std::erase_if(stamps_, [&](const auto& entry) {
                return !std::binary_search(files.begin(), files.end(), entry.first);
            });
        for (const std::string& path : files) {
            if (stamps_.contains(path))
                continue;
            const FileStamp stamp = stamps_[path] = stampOf(path);
            if (stamp.changed >= loadStart_.count())
                changedAt_ = Clock::now();
        }
    }

private:
    std::map<std::string, FileStamp> stamps_;
    std::optional<Clock::time_point> changedAt_;
    std::chrono::nanoseconds loadStart_{};
};

/// Throws if a tweak has made up a thing by naming it: the file has since renamed or removed it.
void requireNothingMadeUp(const Node& document, const std::vector<Setting>& tweaks) {
    const std::set<std::string> kinds = {"camera", "light",    "texture",
                                         "target", "material", "object"};
    for (const Setting& tweak : tweaks) {
        const std::vector<std::string>& path = tweak.path;
        if (path.size() < 3 || !kinds.contains(path[0]))
            continue;
        // Every scene has these two without saying so.
        const bool implied =
            (path[0] == "camera" && path[1] == "main") ||
            (path[0] == "light" && path[1] == "sun" && document.find("light")->items.size() == 1);
        const Node* thing = findPath(document, {path[0], path[1]});
        if (!implied && thing && thing->location.source == tweak.value.location.source)
            fail(tweak.value.location, "there is no {} '{}'", path[0], path[1]);
    }
}

OpenScene loadWith(Workspace& workspace, SceneRequest request, const std::vector<Setting>& tweaks,
                   LoadLog& log) {
    request.tweaks.insert(request.tweaks.end(), tweaks.begin(), tweaks.end());
    OpenScene scene = workspace.load(request, log);
    requireNothingMadeUp(scene.document, tweaks);
    return scene;
}

/// Takes out the tweak that an error points at. False if it points at none.
bool passOverCulprit(const Error& error, std::vector<Setting>& tweaks, LoadOutcome& outcome,
                     LoadLog& log) {
    const Diagnostic& fault = error.diagnostics().front();
    const auto culprit = std::find_if(tweaks.begin(), tweaks.end(), [&](const Setting& tweak) {
        return tweak.value.location.source == fault.location.source;
    });
    if (culprit == tweaks.end())
        return false;
    log.warn({}, "the change to {} is left out: {}", join(culprit->path, "."), fault.message);
    outcome.refused.push_back(culprit->path);
    tweaks.erase(culprit);
    return true;
}

LoadOutcome load(Workspace& workspace, const LiveRequest& request, FileWatch& watch) {
    LoadOutcome outcome{request.id};
    std::vector<Setting> tweaks = request.tweaks;
    LoadLog log;
    watch.beginLoad();
    while (!outcome.scene && outcome.diagnostics.empty()) {
        try {
            outcome.scene =
                std::make_shared<const OpenScene>(loadWith(workspace, request.scene, tweaks, log));
        } catch (const Error& error) {
            if (!passOverCulprit(error, tweaks, outcome, log))
                outcome.diagnostics = error.diagnostics();
        } catch (const std::exception& error) {
            outcome.diagnostics = {{.message = error.what()}};
        }
    }
    // A load that failed stopped early, and the mending may be in a file that it never reached.
    outcome.files = log.files();
    watch.endLoad(outcome.files, !outcome.scene);
    for (Diagnostic& warning : log.diagnostics())
        outcome.diagnostics.push_back(std::move(warning));
    return outcome;
}

} // namespace

LiveScene::LiveScene(std::function<void()> notify, DiskCache cache)
    : notify_(std::move(notify)), thread_(&LiveScene::run, this, std::move(cache)) {}

LiveScene::~LiveScene() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void LiveScene::open(LiveRequest request) {
    const std::scoped_lock lock(mutex_);
    request_ = std::move(request);
    wake_.notify_one();
}

std::optional<LoadOutcome> LiveScene::take() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(outcome_, std::nullopt);
}

void LiveScene::publish(LoadOutcome outcome) {
    {
        const std::scoped_lock lock(mutex_);
        outcome_ = std::move(outcome);
    }
    notify_();
}

void LiveScene::run(DiskCache cache) {
    Workspace workspace(std::move(cache));
    FileWatch watch;
    LiveRequest current;
    std::optional<LoadOutcome> heldBack;
    Clock::time_point heldSince;
    while (true) {
        std::unique_lock lock(mutex_);
        wake_.wait_for(lock, pollInterval, [&] { return stopping_ || request_; });
        if (stopping_)
            return;
        std::optional<LiveRequest> asked = std::exchange(request_, std::nullopt);
        lock.unlock();

        if (asked)
            current = std::move(*asked);
        if (asked || watch.poll()) {
            LoadOutcome outcome = load(workspace, current, watch);
            heldBack.reset();
            heldSince = Clock::now();
            if (outcome.scene || asked)
                publish(std::move(outcome));
            else
                heldBack = std::move(outcome);
        } else if (heldBack && !watch.isChanging() && Clock::now() - heldSince > patience) {
            publish(*heldBack);
            heldBack.reset();
        }
    }
}

} // namespace fxlab
