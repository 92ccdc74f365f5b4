#pragma once

#include "hlsl/library/components.hpp"
#include "hlsl/syntax/tree.hpp"

/// HLSL's operators as instructions. The operands already have one type.
namespace fxlab::hlsl {

Components applyOperator(Operator op, const Components& a, const Components& b);

/// fxc adds and multiplies two int literals as doubles, so the result saturates and does not wrap.
/// Nothing for any other binary expression.
std::optional<double> literalArithmetic(const Expr& expr);

/// fxc turns `!(a < b)` into `a >= b`, so that both are false for a NaN.
ir::Id negateCondition(ir::Builder& builder, ir::Id condition);

} // namespace fxlab::hlsl
