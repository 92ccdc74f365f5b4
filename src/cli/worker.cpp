#include "cli/worker.hpp"

#include "base/diagnostic.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <thread>

namespace fxlab::cli {
namespace {

constexpr int overMemoryStatus = 99;

/// Ends the copy if it takes too much memory, or if its parent has gone.
void watchOver(uint64_t mebibytes, pid_t parent) {
    for (rusage usage{}; ::getppid() == parent;) {
        ::getrusage(RUSAGE_SELF, &usage);
        if (mebibytes != 0 && static_cast<uint64_t>(usage.ru_maxrss) / 1024 > mebibytes)
            break;
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    ::_exit(overMemoryStatus);
}

[[noreturn]] void runCopy(const std::function<void(const Worker::Send&)>& work,
                          const Descriptor& pipe, uint64_t mebibytes, pid_t parent) noexcept {
    std::thread(watchOver, mebibytes, parent).detach();
    work([&](const std::string& message) {
        const uint64_t size = message.size();
        std::fflush(nullptr);
        if (!pipe.write(std::as_bytes(std::span(&size, 1))) || !pipe.write(bytesOf(message)))
            ::_exit(1);
    });
    ::_exit(0);
}

} // namespace

Worker::Worker(const std::function<void(const Send&)>& work, WorkerLimits limits)
    : limits_(limits) {
    std::array<int, 2> ends{-1, -1};
    const bool isOpen = ::pipe(ends.data()) == 0;
    pipe_ = Descriptor(ends[0]);
    const Descriptor writing(ends[1]);
    ::fcntl(writing.get(), F_SETFD, FD_CLOEXEC);
    std::fflush(nullptr); // Or the copy would print what is waiting a second time.
    const pid_t parent = ::getpid();
    id_ = isOpen ? ::fork() : -1;
    if (id_ < 0)
        throw Error({}, "cannot start a process: " + lastSystemError(), Fault::Machine);
    if (id_ == 0)
        runCopy(work, writing, limits.mebibytes, parent);
}

Worker::~Worker() {
    stop();
}

std::optional<std::string> Worker::receive() {
    const auto start = std::chrono::steady_clock::now();
    const auto read = [&](char* target, size_t size) {
        while (size > 0) {
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            pollfd waiting{.fd = pipe_.get(), .events = POLLIN};
            if (::poll(&waiting, 1, 50) <= 0) {
                if (limits_.seconds == 0 || spent.count() < limits_.seconds)
                    continue;
                stop();
                end_ = End::Timeout;
                return false;
            }
            const ssize_t count = ::read(pipe_.get(), target, size);
            if (count == 0 || (count < 0 && errno != EINTR)) {
                const int status = stop();
                end_ = WIFEXITED(status) && WEXITSTATUS(status) == overMemoryStatus ? End::Memory
                                                                                    : End::Crash;
                return false;
            }
            target += std::max<ssize_t>(count, 0);
            size -= std::max<ssize_t>(count, 0);
        }
        return true;
    };
    uint64_t size = 0;
    if (!read(reinterpret_cast<char*>(&size), sizeof size))
        return std::nullopt;
    std::string message(size, '\0');
    return read(message.data(), size) ? std::optional(message) : std::nullopt;
}

int Worker::stop() {
    int status = 0;
    if (const int id = std::exchange(id_, -1); id > 0) {
        ::kill(id, SIGKILL); // One that has ended keeps its own status.
        while (::waitpid(id, &status, 0) < 0 && errno == EINTR) {
        }
    }
    return status;
}

} // namespace fxlab::cli
