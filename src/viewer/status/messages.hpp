#pragma once

#include "base/diagnostic.hpp"

#include <optional>
#include <span>

namespace fxlab::viewer {

/// Errors and warnings, with the lines of source that they point at. Gives the place that was
/// clicked, if one was.
std::optional<Location> drawMessages(std::span<const Diagnostic> diagnostics);

/// Whether it is in a file that an editor could open.
bool isInFile(const Location& at);

} // namespace fxlab::viewer
