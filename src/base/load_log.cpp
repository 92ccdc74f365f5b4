#include "base/load_log.hpp"

namespace fxlab {

void LoadLog::add(Diagnostic diagnostic) {
    const Location& at = diagnostic.location;
    std::string key = fmt::format("{}:{}:{}:{}", at.source ? at.source->name : "", at.line,
                                  at.column, diagnostic.message);
    const std::scoped_lock lock(mutex_);
    if (seen_.insert(std::move(key)).second)
        diagnostics_.push_back(std::move(diagnostic));
}

void LoadLog::dependOn(std::string path) {
    const std::scoped_lock lock(mutex_);
    files_.insert(std::move(path));
}

std::vector<Diagnostic> LoadLog::diagnostics() const {
    const std::scoped_lock lock(mutex_);
    return diagnostics_;
}

std::vector<std::string> LoadLog::files() const {
    const std::scoped_lock lock(mutex_);
    return {files_.begin(), files_.end()};
}

} // namespace fxlab
