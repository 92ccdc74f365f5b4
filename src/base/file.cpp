#include "base/file.hpp"

#include "base/confinement.hpp"
#include "base/descriptor.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

namespace fxlab {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToRead(const std::string& path, const Location& wantedAt,
                             std::string_view reason) {
    if (wantedAt.source)
        fail(wantedAt, "cannot read '{}': {}", path, reason);
    fail(wholeFile(path), "cannot read the file: {}", reason);
}

Descriptor openToRead(const std::string& path, const Location& wantedAt) {
    if (!Confinement::allows(path))
        failToRead(path, wantedAt, Confinement::refusal);
    // Non-blocking, or opening a named pipe would hang before it could be refused.
    return Descriptor(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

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

Blob readUpTo(const std::string& path, const Location& wantedAt, uint64_t limit,
              uint64_t offset = 0, uint64_t most = UINT64_MAX) {
    const Descriptor file = openToRead(path, wantedAt);
    const uint64_t size = readableSize(file, path, wantedAt, limit);
    std::vector<std::byte> bytes(std::min(size - std::min(offset, size), most));
    size_t done = 0;
    while (done < bytes.size()) {
        const ssize_t count = ::pread(file.get(), bytes.data() + done, bytes.size() - done,
                                      static_cast<off_t>(offset + done));
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            failToRead(path, wantedAt, lastSystemError());
        done += static_cast<size_t>(std::max<ssize_t>(count, 0));
    }
    bytes.resize(done);
    return Blob(std::move(bytes));
}

std::optional<fs::path> entryIgnoringCase(const fs::path& folder, const fs::path& name) {
    std::error_code ignored;
    if (fs::exists(folder / name, ignored))
        return folder / name;
    const std::string wanted = foldFileName(name.string());
    std::optional<fs::path> found;
    for (const std::string& entry : entriesOf(folder.string())) {
        const fs::path candidate = folder / entry;
        if (foldFileName(candidate.filename().string()) == wanted && (!found || candidate < *found))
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

std::vector<std::string> entriesOf(const std::string& folder) {
    std::vector<std::string> names;
    std::error_code error;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end;
         !error && entry != end; entry.increment(error))
        names.push_back(entry->path().filename().string());
    std::sort(names.begin(), names.end());
    return names;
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

Blob readFilePart(const std::string& path, uint64_t offset, uint64_t size,
                  const Location& wantedAt) {
    return readUpTo(path, wantedAt, limits::fileBytes, offset, size);
}

Blob mapFile(const std::string& path, const Location& wantedAt) {
    const Descriptor file = openToRead(path, wantedAt);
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

} // namespace fxlab
