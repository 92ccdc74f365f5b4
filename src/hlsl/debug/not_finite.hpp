#pragma once

#include "hlsl/debug/value.hpp"

/// Which operations can make a NaN or an infinity out of finite numbers, and words for when they
/// do.
namespace fxlab {

/// `operation` is an intrinsic's name, or "/" or "%".
bool mayGiveNotFinite(std::string_view operation);

/// Such as "sqrt(-4) is NaN: the number is negative".
std::string explainNotFinite(std::string_view operation, const std::vector<ShaderValue>& operands,
                             bool isNan);

} // namespace fxlab
