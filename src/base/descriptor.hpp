#pragma once

#include "base/blob.hpp"

#include <string>
#include <utility>

namespace fxlab {

/// Owns a file descriptor of the system; a negative number is none.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    int get() const { return number_; }
    bool isOpen() const { return number_ >= 0; }
    /// Writes all, or returns false.
    bool write(Bytes bytes) const;

private:
    int number_;
};

/// Why the last call to the system failed, in lower case.
std::string lastSystemError();

} // namespace fxlab
