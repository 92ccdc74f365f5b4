#pragma once

#include "hlsl/module.hpp"

namespace fxlab::hlsl {

/// What a checked technique does. What it cannot do here becomes its `errors`.
Technique readTechnique(const TechniqueDecl& declaration, const Module& module, LoadLog& log);

} // namespace fxlab::hlsl
