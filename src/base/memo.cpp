#include "base/memo.hpp"

#include "base/file.hpp"

#include <algorithm>
#include <chrono>

namespace fxlab {

struct Memo::Entry {
    std::mutex mutex;
    Erased value;
    std::vector<Diagnostic> diagnostics;
    std::vector<std::pair<std::string, FileStamp>> files;
    uint64_t checkedInLoad = 0;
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

Memo::Erased Memo::getErased(const std::string& key, LoadLog& log,
                             const std::function<Erased(LoadLog&)>& make) {
    std::shared_ptr<Entry> entry;
    {
        const std::scoped_lock lock(mutex_);
        std::shared_ptr<Entry>& slot = entries_[key];
        if (!slot)
            slot = std::make_shared<Entry>();
        entry = slot;
    }
    const std::scoped_lock lock(entry->mutex);
    if (!entry->value || (entry->checkedInLoad != load_ && !entry->isCurrent()))
        entry->remake(make, log);
    entry->checkedInLoad = load_;
    entry->replay(log);
    return entry->value;
}

void Memo::beginLoad() {
    ++load_;
}

void Memo::dropUnused() {
    std::erase_if(entries_,
                  [&](const auto& entry) { return entry.second->checkedInLoad != load_; });
}

} // namespace fxlab
