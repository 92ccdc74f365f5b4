#pragma once

#include "hlsl/compiler.hpp"
#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

/// Runs the C preprocessor. The result ends with an End token, and points into `texts`.
Tokens preprocess(const std::shared_ptr<const Source>& source, const ParseOptions& options,
                  Texts& texts, LoadLog& log);

} // namespace fxlab::hlsl
