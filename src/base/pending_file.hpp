#pragma once

#include "base/descriptor.hpp"

namespace fxlab {

/// A file that takes the place of `path` only when it is whole. Until then it has no name, where
/// the file system allows that, so not even a killed process leaves it behind.
/// Failures are thrown as the machine's fault.
class PendingFile {
public:
    explicit PendingFile(std::string path);
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;
    ~PendingFile();

    const Descriptor& descriptor() const { return file_; }
    void write(Bytes bytes) const;
    void commit();

private:
    std::string path_;
    std::string target_;    ///< With links followed; empty for a device or a pipe.
    std::string temporary_; ///< Its name just before it takes the target's.
    bool named_ = false;
    Descriptor file_;
};

} // namespace fxlab
