#pragma once

#include "base/diagnostic.hpp"

namespace fxlab {

/// Whether the extension is a usual one for a file with HLSL entry points.
bool hasHlslExtension(std::string_view path);

/// HLSL has no fixed extension, so a file with an unusual one is judged by its text. Throws if it
/// is something else, whose every line would be a syntax error.
void requireHlsl(const std::shared_ptr<const Source>& source);

} // namespace fxlab
