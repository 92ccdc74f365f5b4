#pragma once

#include <string>

namespace fxlab {

/// Gives an initialiser of zero to each local scalar, vector and matrix of preprocessed GLSL that
/// has none, so that one declared in a loop starts anew in each round. Lines stay as they are.
std::string withZeroedLocals(const std::string& glsl);

} // namespace fxlab
