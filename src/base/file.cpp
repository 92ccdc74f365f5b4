#include "base/file.hpp"

#include "base/limits.hpp"
#include "base/text.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <random>
#include <utility>

namespace fxlab {
namespace {

namespace fs = std::filesystem;

std::string lastSystemError() {
    return lowercase(std::generic_category().message(errno));
}

[[noreturn]] void failToRead(const std::string& path, const Location& wantedAt,
                             std::string_view reason) {
    if (wantedAt.source)
        fail(wantedAt, "cannot read '{}': {}", path, reason);
    fail(wholeFile(path), "cannot read the file: {}", reason);
}

[[noreturn]] void failToWrite(const std::string& path, const std::string& reason) {
    throw Error(wholeFile(path), "cannot write the file: " + reason, Fault::Machine);
}

class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
        if (number_ >= 0)
            ::close(number_);
    }

    int get() const { return number_; }
    /// False if the system reports a delayed write error.
    bool close() { return ::close(std::exchange(number_, -1)) == 0; }

private:
    int number_;
};

/// Holds back Ctrl-C and its kin, so that they cannot leave a temporary file behind.
class DeferredInterrupts {
public:
    DeferredInterrupts() {
        sigset_t held;
        sigemptyset(&held);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP})
            sigaddset(&held, signal);
        pthread_sigmask(SIG_BLOCK, &held, &before_);
    }
    DeferredInterrupts(const DeferredInterrupts&) = delete;
    DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;
    ~DeferredInterrupts() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

// Non-blocking, or opening a named pipe would hang before it could be refused.
constexpr int readFlags = O_RDONLY | O_CLOEXEC | O_NONBLOCK;

size_t readableSize(const Descriptor& file, const std::string& path, const Location& wantedAt,
                    uint64_t limit) {
    struct stat status {};
    if (file.get() < 0 || ::fstat(file.get(), &status) != 0)
        failToRead(path, wantedAt, lastSystemError());
    if (!S_ISREG(status.st_mode))
        failToRead(path, wantedAt, S_ISDIR(status.st_mode) ? "it is a folder" : "not a plain file");
    if (static_cast<uint64_t>(status.st_size) > limit)
        failToRead(path, wantedAt, fmt::format("it is over the limit of {} MiB", limit >> 20));
    return static_cast<size_t>(status.st_size);
}

Blob readUpTo(const std::string& path, const Location& wantedAt, uint64_t limit) {
    const Descriptor file(::open(path.c_str(), readFlags));
    std::vector<std::byte> bytes(readableSize(file, path, wantedAt, limit));
    size_t done = 0;
    while (done < bytes.size()) {
        const ssize_t count = ::read(file.get(), bytes.data() + done, bytes.size() - done);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            failToRead(path, wantedAt, lastSystemError());
        done += static_cast<size_t>(std::max<ssize_t>(count, 0));
    }
    bytes.resize(done);
    return Blob(std::move(bytes));
}

bool writeAll(Descriptor& file, std::span<const Bytes> parts) {
    for (Bytes part : parts) {
        while (!part.empty()) {
            const ssize_t count = ::write(file.get(), part.data(), part.size());
            if (count < 0 && errno != EINTR)
                return false;
            part = part.subspan(static_cast<size_t>(std::max<ssize_t>(count, 0)));
        }
    }
    return file.close();
}

std::optional<fs::path> entryIgnoringCase(const fs::path& folder, const fs::path& name) {
    std::error_code ignored;
    if (fs::exists(folder / name, ignored))
        return folder / name;
    std::optional<fs::path> found;
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
        const fs::path candidate = folder / entry.path().filename();
        if (equalIgnoringCase(candidate.filename().string(), name.string()) &&
            (!found || candidate < *found))
            found = candidate;
    }
    return found;
}

} // namespace

std::string folderOf(std::string_view path) {
    return fs::path(path).parent_path().string();
}

std::string fileNameOf(std::string_view path) {
    return fs::path(path).filename().string();
}

std::string stemOf(std::string_view path) {
    return fs::path(path).stem().string();
}

std::string extensionOf(std::string_view path) {
    return lowercase(fs::path(path).extension().string());
}

std::string joinPath(std::string_view folder, std::string_view path) {
    return (fs::path(folder) / path).string();
}

bool isFile(const std::string& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

bool isFolder(const std::string& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored);
}

FileStamp stampOf(const std::string& path) {
    struct stat status {};
    if (::stat(path.c_str(), &status) != 0)
        return {};
    // The status time, because tools that copy or restore files set the modification time back.
    return {status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec,
            static_cast<uint64_t>(status.st_size), status.st_ino};
}

bool makeFolders(const std::string& path) {
    std::error_code ignored;
    fs::create_directories(path, ignored);
    return isFolder(path);
}

std::vector<std::string> filesUnder(const std::string& folder) {
    std::vector<std::string> files;
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                           error);
    for (; !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        if (isFile(entry->path().string()))
            files.push_back(entry->path().string());
        else if (entry->path().filename().string().starts_with('.'))
            entry.disable_recursion_pending();
    }
    std::sort(files.begin(), files.end());
    return files;
}

std::optional<std::string> findFile(std::string_view folder, std::string_view written) {
    if (std::string exact = joinPath(folder, written); isFile(exact))
        return exact;
    std::string slashed(written);
    std::replace(slashed.begin(), slashed.end(), '\\', '/');
    fs::path found = folder;
    for (const fs::path& part : fs::path(slashed)) {
        const auto next = entryIgnoringCase(found, part);
        if (!next)
            return std::nullopt;
        found = *next;
    }
    return isFile(found.string()) ? std::optional(found.string()) : std::nullopt;
}

Blob readFile(const std::string& path, const Location& wantedAt) {
    return readUpTo(path, wantedAt, limits::fileBytes);
}

Blob mapFile(const std::string& path, const Location& wantedAt) {
    const Descriptor file(::open(path.c_str(), readFlags));
    const size_t size = readableSize(file, path, wantedAt, limits::fileBytes);
    if (size == 0)
        return {};
    void* address = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
    if (address == MAP_FAILED) // NOLINT(performance-no-int-to-ptr): the macro is the system's
        return readFile(path, wantedAt);
    return {std::shared_ptr<void>(address, [size](void* start) { ::munmap(start, size); }),
            Bytes(static_cast<const std::byte*>(address), size)};
}

std::shared_ptr<const Source> readSource(const std::string& path, const Location& wantedAt) {
    const Blob bytes = readUpTo(path, wantedAt, limits::textBytes);
    return std::make_shared<const Source>(Source{path, decodeText(bytes.bytes())});
}

void requireWritable(const std::string& path) {
    const std::string folder = folderOf(path);
    if (isFolder(path))
        failToWrite(path, "it is a folder");
    if (!folder.empty() && !isFolder(folder))
        failToWrite(path, fmt::format("there is no folder '{}'", folder));
    const bool exists = ::access(path.c_str(), F_OK) == 0;
    const std::string& decisive = exists ? path : folder.empty() ? "." : folder;
    if (::access(decisive.c_str(), W_OK) != 0)
        failToWrite(path, lastSystemError());
}

void writeFile(const std::string& path, std::span<const Bytes> parts) {
    requireWritable(path);
    struct stat before {};
    const bool exists = ::stat(path.c_str(), &before) == 0;
    if (exists && !S_ISREG(before.st_mode)) {
        // A device or a pipe is written to, never replaced.
        Descriptor stream(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
        if (stream.get() < 0 || !writeAll(stream, parts))
            failToWrite(path, lastSystemError());
        return;
    }

    // Following a link first replaces the file that it names, and keeps the link.
    std::error_code unresolved;
    const fs::path resolved = fs::canonical(path, unresolved);
    const std::string target = unresolved ? path : resolved.string();
    const std::string temporary =
        joinPath(folderOf(target), fmt::format(".fxlab-{}-{:x}", getpid(), std::random_device()()));

    const DeferredInterrupts uninterrupted;
    Descriptor file(::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file.get() < 0)
        failToWrite(path, lastSystemError());
    if (exists)
        ::fchmod(file.get(), before.st_mode & 0777);
    if (!writeAll(file, parts) || ::rename(temporary.c_str(), target.c_str()) != 0) {
        const std::string reason = lastSystemError();
        ::unlink(temporary.c_str());
        failToWrite(path, reason);
    }
}

void writeFile(const std::string& path, Bytes contents) {
    writeFile(path, std::span(&contents, 1));
}

} // namespace fxlab
