#pragma once

#include "hlsl/types.hpp"

/// fxc's rules for which types convert to which.
namespace fxlab::hlsl {

bool convertsImplicitly(const Type& from, const Type& to);
bool convertsByCast(const Type& from, const Type& to);

/// Whether the first components of `whole` have the types of those of `part`.
bool beginsWith(const Type& whole, const Type& part);

/// Whether a conversion drops components.
bool truncates(const Type& from, const Type& to);

/// The shape in which an operator works on two numeric types, or null. Its base means nothing.
const Type* commonShape(const Type& a, const Type& b);

/// How much an implicit conversion counts against an overload. Costs add up over the arguments.
uint64_t conversionCost(const Type& from, const Type& to);

/// The cost from which on some argument is truncated.
constexpr uint64_t truncationCost = 1ULL << 40;

} // namespace fxlab::hlsl
