#pragma once

#include "base/diagnostic.hpp"

#include <string_view>

namespace fxlab {

/// Refuses a PLY, STL, FBX or COLLADA file that says it holds more than the limits allow, before
/// Assimp allocates for it. What only the import shows, such as instances, is checked after it.
void checkDeclaredCounts(std::string_view extension, std::string_view file, const Location& at);

} // namespace fxlab
