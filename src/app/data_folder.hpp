#pragma once

#include <string>

namespace fxlab {

/// The folder that holds stdlib/ and examples/: $FXLAB_DATA, or share/fxlab of the prefix that the
/// program is installed in, or the checkout that it was built from.
std::string dataFolder();

std::string stdlibFolder();

} // namespace fxlab
