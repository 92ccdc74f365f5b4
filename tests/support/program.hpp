#pragma once

#include "support/support.hpp"

namespace fxlab::test {

struct Outcome {
    int status = 0; ///< Above 128 if a signal ended the program.
    std::string out;
    std::string err;
};

/// Runs a shell command in a folder, with a cache of its own there.
Outcome runIn(const TempFolder& folder, const std::string& command);

} // namespace fxlab::test
