#include "asset/import/child_process.hpp"

#include "asset/memory.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <malloc.h>
#include <sys/prctl.h>
#endif

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

namespace fxlab {
namespace {

constexpr std::string_view ready = "!";

struct Frame {
    uint64_t size = 0;
    uint64_t isError = 0;
};

void writeOrExit(int pipe, Bytes bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(pipe, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR)
            ::_exit(1);
        bytes = bytes.subspan(std::max<ssize_t>(count, 0));
    }
}

void sendFrame(int pipe, std::span<const Bytes> pieces, bool isError) {
    Frame frame{.isError = isError};
    for (const Bytes piece : pieces)
        frame.size += piece.size();
    writeOrExit(pipe, std::as_bytes(std::span(&frame, 1)));
    for (const Bytes piece : pieces)
        writeOrExit(pipe, piece);
}

/// A crash must be quiet, and must not run the parent's handlers.
void detachFromParent() {
#ifdef __linux__
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    for (int signal = 1; signal < NSIG; ++signal)
        if (std::signal(signal, SIG_DFL) == SIG_IGN)
            std::signal(signal, SIG_IGN);
    const rlimit noCoreFile{};
    ::setrlimit(RLIMIT_CORE, &noCoreFile);
    const int nowhere = ::open("/dev/null", O_WRONLY);
    ::dup2(nowhere, STDOUT_FILENO);
    ::dup2(nowhere, STDERR_FILENO);
}

/// The child is short-lived, so keeping freed memory beats handing it back and faulting it in anew.
void keepFreedMemory() {
#ifdef __GLIBC__
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}

/// Uses each part of the runtime that has a lock which fork does not reset: loading a Vulkan driver
/// holds the first of them much of the time. A lock that is free now stays free, since the threads
/// that could take it are gone.
void tryRuntimeLocks() {
    std::atexit([] {}); // As every static with a destructor does. It never runs.
    std::ostringstream() << 0.5;
    std::thread([] {}).join();
    try {
        throw std::exception();
    } catch (const std::exception&) {
    }
}

[[noreturn]] void runChild(const ChildProcess::Work& work, int pipe) noexcept {
    const auto report = [&](std::string_view problem) {
        sendFrame(pipe, std::array{bytesOf(problem)}, true);
    };
    // The pipe may have the number of a standard stream that the parent had closed.
    pipe = ::fcntl(pipe, F_DUPFD, STDERR_FILENO + 1);
    detachFromParent();
    keepFreedMemory();
    try {
        tryRuntimeLocks();
        writeOrExit(pipe, bytesOf(ready));
        work([&](std::span<const Bytes> pieces) { sendFrame(pipe, pieces, false); });
    } catch (const Error& error) {
        report(error.diagnostics().front().message);
    } catch (const std::bad_alloc&) {
        report("there is not enough memory to import the model");
    } catch (const std::exception& error) {
        report(error.what());
    }
    ::_exit(0);
}

[[noreturn]] void failToStart(const Location& at, int reason) {
    throw Error(at, "cannot start the importer: " + std::generic_category().message(reason),
                Fault::Machine);
}

} // namespace

ChildProcess::ChildProcess(const Work& work, std::chrono::seconds patience, Location at)
    : at_(std::move(at)), patience_(patience) {
    // A child that is merely slow to start is given up too, so each gets longer than the last.
    for (int milliseconds = 20; milliseconds < 20'000; milliseconds += milliseconds / 2) {
        start(work);
        pollfd waiting{.fd = pipe_, .events = POLLIN};
        char sign = 0;
        if (::poll(&waiting, 1, milliseconds) > 0 && ::read(pipe_, &sign, 1) == 1 &&
            sign == ready[0])
            return;
        stop();
    }
    failToStart(at_, ETIMEDOUT);
}

ChildProcess::~ChildProcess() {
    stop();
}

void ChildProcess::start(const Work& work) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0)
        failToStart(at_, errno);
#ifdef F_SETPIPE_SZ
    ::fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);
#endif
    id_ = ::fork();
    const int reason = errno;
    if (id_ == 0) {
        ::close(ends[0]);
        runChild(work, ends[1]);
    }
    ::close(ends[1]);
    pipe_ = ends[0];
    if (id_ < 0) {
        stop();
        failToStart(at_, reason);
    }
}

Blob ChildProcess::receive() {
    Frame frame;
    readExactly(&frame, sizeof(frame));
    const WritableBlob message = allocateBlob(frame.size);
    readExactly(message.bytes, frame.size);
    if (frame.isError)
        throw Error(at_, std::string(textOf(message.blob.bytes())));
    return message.blob;
}

void ChildProcess::readExactly(void* target, size_t size) {
    for (size_t done = 0; done < size;) {
        // Counting idle seconds, not reading a clock, leaves out the time spent suspended.
        pollfd waiting{.fd = pipe_, .events = POLLIN};
        const int ready = ::poll(&waiting, 1, 1000);
        if (ready == 0 && ++waited_ >= patience_)
            fail(at_, "the importer did not finish in {} s; the file is probably damaged",
                 patience_.count());
        if (ready <= 0)
            continue;
        const ssize_t count = ::read(pipe_, static_cast<char*>(target) + done, size - done);
        if (count == 0 || (count < 0 && errno != EINTR)) {
            const int status = stop();
            fail(at_, "the importer crashed{}; the file is probably damaged",
                 WIFSIGNALED(status) ? fmt::format(" with signal {}", WTERMSIG(status)) : "");
        }
        done += std::max<ssize_t>(count, 0);
    }
}

int ChildProcess::stop() {
    int status = 0;
    const int id = std::exchange(id_, -1);
    // Asking first makes sure that the id is still our child's.
    if (id > 0 && ::waitpid(id, &status, WNOHANG) == 0) {
        ::kill(id, SIGKILL);
        while (::waitpid(id, &status, 0) < 0 && errno == EINTR) {
        }
    }
    if (pipe_ >= 0)
        ::close(std::exchange(pipe_, -1));
    return status;
}

} // namespace fxlab
