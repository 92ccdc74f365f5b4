#pragma once

#include "hlsl/syntax/token.hpp"

namespace fxlab::hlsl {

/// Evaluates the expression of an #if, whose macros have been expanded. Throws if it is malformed.
bool conditionHolds(std::span<const Token> tokens, const Position& directive);

} // namespace fxlab::hlsl
