#pragma once

#include "base/blob.hpp"
#include "base/diagnostic.hpp"

#include <chrono>
#include <functional>

namespace fxlab {

/// Runs a model importer in a forked copy of this process, so that a crash or an endless loop in it
/// becomes an Error here, and all its memory is given back.
///
/// Other threads do not exist in the child, and any lock that they held stays locked. So the work
/// must keep to its own data and the language's runtime. The child tries the runtime's locks before
/// it starts, and is replaced if one is stuck.
class ChildProcess {
public:
    /// Sends one message, made of these pieces, to the parent.
    using Send = std::function<void(std::span<const Bytes>)>;
    using Work = std::function<void(const Send&)>;

    /// The child is stopped if the parent has to wait for longer than `patience` in all.
    ChildProcess(const Work& work, std::chrono::seconds patience, Location at);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Waits for the next message. Throws what the work threw, or says how the child ended.
    Blob receive();

private:
    void start(const Work& work);
    void readExactly(void* target, size_t size);
    /// Ends the child if it still runs, and returns its wait status.
    int stop();

    Location at_;
    std::chrono::seconds patience_;
    std::chrono::seconds waited_{0};
    int pipe_ = -1;
    int id_ = -1;
};

} // namespace fxlab
