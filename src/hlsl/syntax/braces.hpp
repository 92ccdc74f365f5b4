#pragma once

#include "hlsl/error_list.hpp"
#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

/// If the braces do not pair up, reports those that are missing or stray, and puts them in or takes
/// them out where the indentation shows that they belong. Text whose braces pair up is left alone.
void balanceBraces(Tokens& tokens, ErrorList& errors);

} // namespace fxlab::hlsl
