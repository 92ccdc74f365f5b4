#pragma once

#include "base/descriptor.hpp"

#include <functional>
#include <optional>

namespace fxlab::cli {

struct WorkerLimits {
    double seconds = 0;     ///< For each message; 0 for no limit.
    uint64_t mebibytes = 0; ///< Of resident memory; 0 for no limit.
};

/// Runs work in a forked copy of this process, so that a crash, a hang or a hunger for memory ends
/// only that copy. This process must have no other thread.
class Worker {
public:
    using Send = std::function<void(const std::string&)>;

    Worker(const std::function<void(const Send&)>& work, WorkerLimits limits);
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    enum class End : uint8_t { Crash, Timeout, Memory };

    /// Waits for the next message. With none, the copy is gone, and end() says why.
    std::optional<std::string> receive();
    End end() const { return end_; }

private:
    /// Ends the copy if it still runs, and returns its wait status.
    int stop();

    WorkerLimits limits_;
    Descriptor pipe_;
    int id_ = -1;
    End end_ = End::Crash;
};

} // namespace fxlab::cli
