#include "hlsl/lower/constant.hpp"

#include "hlsl/lower/evaluator.hpp"

namespace fxlab::hlsl {

using ir::Id;
using ir::Op;

std::optional<std::vector<double>> constantOf(const Expr& expr, UniformsAre uniforms) {
    if (expr.kind == ExprKind::Literal && expr.type->base == Base::Int)
        return std::vector{expr.number};
    ir::Program program;
    ir::Builder builder(program);
    Evaluator::RetryState retry;
    std::vector<double> numbers;
    try {
        for (const Id id : Evaluator(builder, uniforms, retry).evaluate(expr)) {
            if (builder.opOf(id) != Op::Constant && builder.opOf(id) != Op::Handle)
                return {};
            numbers.push_back(builder.numberOf(id).value_or(0));
        }
    } catch (const NotConstant&) {
        return {};
    }
    return numbers;
}

} // namespace fxlab::hlsl
