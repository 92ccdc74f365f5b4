#include "hlsl/lower/operators.hpp"

#include "hlsl/ir/fold.hpp"

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

Components applyOperator(Operator op, const Components& a, const Components& b) {
    const auto shifted = [&](Op shift) { return a.apply(shift, b.apply(Op::And, b.number(31))); };
    switch (op) {
    case Operator::Add: return a + b;
    case Operator::Subtract: return a - b;
    case Operator::Multiply: return a * b;
    case Operator::Divide: return a / b;
    case Operator::Remainder: return remainderOf(a, b);
    case Operator::ShiftLeft: return shifted(Op::ShiftLeft);
    case Operator::ShiftRight: return shifted(Op::ShiftRight);
    case Operator::Less: return a < b;
    case Operator::Greater: return b < a;
    case Operator::LessEqual: return a.apply(Op::LessEqual, b);
    case Operator::GreaterEqual: return b.apply(Op::LessEqual, a);
    case Operator::Equal: return a.apply(Op::Equal, b);
    case Operator::NotEqual: return a.apply(Op::NotEqual, b);
    case Operator::BitXor: return a.apply(Op::Xor, b);
    case Operator::BitAnd:
    case Operator::And: return a.apply(Op::And, b);
    default: return a.apply(Op::Or, b);
    }
}

std::optional<double> literalArithmetic(const Expr& expr) {
    const Expr& a = *expr.operands[0];
    const Expr& b = *expr.operands[1];
    if (a.kind != ExprKind::Literal || b.kind != ExprKind::Literal ||
        expr.type->base != Base::Int ||
        (expr.op != Operator::Add && expr.op != Operator::Subtract &&
         expr.op != Operator::Multiply))
        return {};
    const double exact = expr.op == Operator::Multiply ? a.number * b.number
                         : expr.op == Operator::Add    ? a.number + b.number
                                                       : a.number - b.number;
    return ir::convertNumber(exact, Scalar::Double, Scalar::Int);
}

Id negateCondition(ir::Builder& builder, Id condition) {
    const Op op = builder.opOf(condition);
    if (builder.isStrict() || (op != Op::Less && op != Op::LessEqual))
        return builder.apply(Op::Not, condition);
    const auto sides = builder.program().operandsOf(condition);
    return builder.apply(op == Op::Less ? Op::LessEqual : Op::Less, sides[1], sides[0]);
}

} // namespace fxlab::hlsl
