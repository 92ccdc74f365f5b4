#pragma once

#include <iosfwd>

namespace fxlab {
struct DeviceOptions;
}

namespace fxlab::dap {

/// Runs a debug adapter until `disconnect` or the end of the input.
void serve(std::istream& input, std::ostream& output, const DeviceOptions& device);

} // namespace fxlab::dap
