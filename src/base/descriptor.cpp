#include "base/descriptor.hpp"

#include "base/text.hpp"

#include <unistd.h>

#include <system_error>

namespace fxlab {

Descriptor::~Descriptor() {
    if (isOpen())
        ::close(number_);
}

bool Descriptor::write(Bytes bytes) const {
    while (!bytes.empty()) {
        const ssize_t count = ::write(number_, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR)
            return false;
        bytes = bytes.subspan(count < 0 ? 0 : static_cast<size_t>(count));
    }
    return true;
}

std::string lastSystemError() {
    return lowercase(std::generic_category().message(errno));
}

} // namespace fxlab
