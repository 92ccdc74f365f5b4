#pragma once

#include "base/diagnostic.hpp"

#include <mutex>
#include <set>

namespace fxlab {

/// What a load has to say besides its result: warnings, and the files that it depended on. Both
/// are there after a failed load too, so that a viewer knows what to watch. Thread-safe.
class LoadLog {
public:
    /// Adds a warning or a note, unless the same one is there already.
    void add(Diagnostic diagnostic);

    template <class... Args>
    void warn(const Location& location, fmt::format_string<Args...> message, Args&&... args) {
        add({Severity::Warning, location, fmt::format(message, std::forward<Args>(args)...)});
    }

    /// Records a file that was read, or looked for and not found.
    void dependOn(std::string path);

    std::vector<Diagnostic> diagnostics() const;
    std::vector<std::string> files() const;

private:
    mutable std::mutex mutex_;
    std::vector<Diagnostic> diagnostics_;
    std::set<std::string> seen_;
    std::set<std::string> files_;
};

} // namespace fxlab
