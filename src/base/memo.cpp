#include "base/memo.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>

namespace fxlab {

struct Memo::Entry {
    std::mutex mutex;
    Erased value;
    std::vector<Diagnostic> diagnostics;
    std::vector<std::pair<std::string, FileStamp>> files;
    std::atomic<uint64_t> checkedInLoad = 0;
    bool settled = false; ///< No file changed so late that the value may have missed the change.

    bool isCurrent() const {
        return settled && std::all_of(files.begin(), files.end(), [](const auto& file) {
                   return stampOf(file.first) == file.second;
               });
    }

    void remake(const std::function<Erased(LoadLog&)>& make, LoadLog& outer) {
        // File systems take their time from a clock that lags by a tick.
        constexpr std::chrono::milliseconds clockTick(20);
        const std::chrono::nanoseconds start =
            std::chrono::system_clock::now().time_since_epoch() - clockTick;
        LoadLog log;
        std::exception_ptr failure;
        value = nullptr;
        try {
            value = make(log);
        } catch (...) {
            failure = std::current_exception();
        }
        diagnostics = log.diagnostics();
        files.clear();
        settled = true;
        for (const std::string& path : log.files()) {
            files.emplace_back(path, stampOf(path));
            settled &= files.back().second.changed < start.count();
        }
        if (failure) {
            replay(outer);
            std::rethrow_exception(failure);
        }
    }

    void replay(LoadLog& log) const {
        for (const Diagnostic& diagnostic : diagnostics)
            log.add(diagnostic);
        for (const auto& file : files)
            log.dependOn(file.first);
    }
};

struct Memo::State {
    std::mutex mutex;
    std::map<std::string, std::shared_ptr<Entry>> entries;
    std::atomic<uint64_t> load = 1;
};

Memo::Memo() : state_(std::make_shared<State>()) {}

Memo::Erased Memo::getErased(const std::string& key, LoadLog& log,
                             const std::function<Erased(LoadLog&)>& make) const {
    const uint64_t load = state_->load;
    std::shared_ptr<Entry> entry;
    {
        const std::scoped_lock lock(state_->mutex);
        std::shared_ptr<Entry>& slot = state_->entries[key];
        if (!slot)
            slot = std::make_shared<Entry>();
        entry = slot;
    }
    const std::scoped_lock lock(entry->mutex);
    if (!entry->value || (entry->checkedInLoad != load && !entry->isCurrent()))
        entry->remake(make, log);
    entry->checkedInLoad = load;
    entry->replay(log);
    return entry->value;
}

void Memo::beginLoad() {
    ++state_->load;
}

void Memo::dropUnused() {
    const std::scoped_lock lock(state_->mutex);
    std::erase_if(state_->entries,
                  [&](const auto& entry) { return entry.second->checkedInLoad != state_->load; });
}

} // namespace fxlab
