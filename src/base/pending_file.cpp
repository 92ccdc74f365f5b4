#include "base/pending_file.hpp"

#include "base/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <random>

namespace fxlab {
namespace {

[[noreturn]] void failToWrite(const std::string& path, const std::string& reason) {
    throw Error(wholeFile(path), "cannot write the file: " + reason, Fault::Machine);
}

std::string folderOrHere(const std::string& path) {
    const std::string folder = folderOf(path);
    return folder.empty() ? "." : folder;
}

std::string withLinksFollowed(const std::string& path) {
    const std::unique_ptr<char, decltype(&std::free)> resolved(::realpath(path.c_str(), nullptr),
                                                               std::free);
    return resolved ? resolved.get() : path;
}

Descriptor openNameless([[maybe_unused]] const std::string& folder) {
#ifdef O_TMPFILE
    // Only through /proc can an ordinary user give it a name later.
    if (isFolder("/proc/self/fd"))
        return Descriptor(::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
#endif
    return Descriptor();
}

} // namespace

PendingFile::PendingFile(std::string path) : path_(std::move(path)) {
    requireWritable(path_);
    struct stat before {};
    const bool exists = ::stat(path_.c_str(), &before) == 0;
    if (exists && !S_ISREG(before.st_mode)) {
        file_ = Descriptor(::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    } else {
        target_ = withLinksFollowed(path_);
        temporary_ = joinPath(folderOf(target_),
                              fmt::format(".fxlab-{}-{:x}", getpid(), std::random_device()()));
        file_ = openNameless(folderOrHere(target_));
        if (!file_.isOpen()) {
            file_ =
                Descriptor(::open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
            named_ = file_.isOpen();
        }
    }
    if (!file_.isOpen())
        failToWrite(path_, lastSystemError());
    if (exists && !target_.empty())
        ::fchmod(file_.get(), before.st_mode & 0777);
}

PendingFile::~PendingFile() {
    if (named_)
        ::unlink(temporary_.c_str());
}

void PendingFile::write(Bytes bytes) const {
    if (!file_.write(bytes))
        failToWrite(path_, lastSystemError());
}

void PendingFile::commit() {
    if (target_.empty())
        return;
    // Closing a copy makes a network file system report a failed write now.
    if (::close(::dup(file_.get())) != 0)
        failToWrite(path_, lastSystemError());
    const std::string handle = fmt::format("/proc/self/fd/{}", file_.get());
    named_ = named_ || ::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, temporary_.c_str(),
                                AT_SYMLINK_FOLLOW) == 0;
    if (!named_ || ::rename(temporary_.c_str(), target_.c_str()) != 0)
        failToWrite(path_, lastSystemError());
    named_ = false;
}

void requireWritable(const std::string& path) {
    if (isFolder(path))
        failToWrite(path, "it is a folder");
    const std::string folder = folderOrHere(path);
    if (!isFolder(folder))
        failToWrite(path, fmt::format("there is no folder '{}'", folder));
    const bool exists = ::access(path.c_str(), F_OK) == 0;
    if (::access((exists ? path : folder).c_str(), W_OK) != 0)
        failToWrite(path, lastSystemError());
}

void writeFile(const std::string& path, std::span<const Bytes> parts) {
    PendingFile file(path);
    for (const Bytes part : parts)
        file.write(part);
    file.commit();
}

void writeFile(const std::string& path, Bytes contents) {
    writeFile(path, std::span(&contents, 1));
}

} // namespace fxlab
