#pragma once

#include "guess/staging.hpp"

namespace fxlab::guess {

/// The value of `mesh` for a layout of one object. Vertex inputs that no shape has get values, by
/// their use and their semantics.
std::string meshFor(const Subject& subject, const Staging& staging);

/// From 0 to 1, and the same on every machine.
float chance(uint32_t index, uint32_t stream);

} // namespace fxlab::guess
