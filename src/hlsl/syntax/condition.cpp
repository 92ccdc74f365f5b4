#include "hlsl/syntax/condition.hpp"

#include "hlsl/nesting.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

class ConditionParser {
public:
    ConditionParser(std::span<const Token> tokens, const Position& directive) : rest_(tokens) {
        end_.at = directive;
    }

    bool holds() {
        const int64_t value = conditional(true);
        if (!rest_.empty() && !peek().is(";"))
            fail(peek().at, "unexpected '{}' in the condition", peek().text);
        return value != 0;
    }

private:
    const Token& peek() const { return rest_.empty() ? end_ : rest_[0]; }

    const Token& take() {
        if (rest_.empty())
            fail(end_.at, "the condition is incomplete");
        return std::exchange(rest_, rest_.subspan(1))[0];
    }

    void expect(std::string_view symbol) {
        if (const Token& token = take(); !token.is(symbol))
            fail(token.at, "expected '{}' in the condition", symbol);
    }

    /// conditional: binary ( '?' conditional ':' conditional )?
    /// `isEvaluated` is false in an operand that short-circuiting passes over.
    int64_t conditional(bool isEvaluated) {
        const Nesting nesting(depth_, peek().at);
        const int64_t test = binary(1, isEvaluated);
        if (!peek().is("?"))
            return test;
        take();
        const int64_t yes = conditional(isEvaluated && test != 0);
        expect(":");
        const int64_t no = conditional(isEvaluated && test == 0);
        return test != 0 ? yes : no;
    }

    /// binary: unary ( OPERATOR unary )*
    int64_t binary(int lowest, bool isEvaluated) {
        int64_t left = unary(isEvaluated);
        while (precedenceOf(peek()) >= lowest) {
            const Token& op = take();
            const bool decided = (op.is("&&") && left == 0) || (op.is("||") && left != 0);
            const int64_t right = binary(precedenceOf(op) + 1, isEvaluated && !decided);
            if (right == 0 && isEvaluated && (op.is("/") || op.is("%")))
                fail(op.at, "division by zero in the condition");
            left = apply(op.text, left, right);
        }
        return left;
    }

    static int64_t apply(std::string_view op, int64_t a, int64_t b) {
        const auto x = static_cast<uint64_t>(a);
        const auto y = static_cast<uint64_t>(b);
        const bool divisible = b != 0 && b != -1;
        const std::pair<std::string_view, uint64_t> results[] = {
            {"*", x * y},   {"/", divisible ? a / b : x * y},
            {"+", x + y},   {"%", divisible ? a % b : 0},
            {"-", x - y},   {"<<", x << (y & 63)},
            {"<", a < b},   {">>", a >> (y & 63)},
            {">", a > b},   {"<=", a <= b},
            {">=", a >= b}, {"==", a == b},
            {"!=", a != b}, {"&", x & y},
            {"^", x ^ y},   {"|", x | y},
            {"&&", x && y}, {"||", x || y}};
        const auto matches = [op](const auto& result) { return result.first == op; };
        return static_cast<int64_t>(std::ranges::find_if(results, matches)->second);
    }

    /// unary: ( '!' | '~' | '-' | '+' ) unary | '(' conditional ')' | NAME | NUMBER | CHARACTER
    int64_t unary(bool isEvaluated) {
        const Nesting nesting(depth_, peek().at);
        const Token& token = take();
        if (token.is("!"))
            return unary(isEvaluated) == 0;
        if (token.is("~"))
            return ~unary(isEvaluated);
        if (token.is("-") || token.is("+"))
            return apply(token.text, 0, unary(isEvaluated));
        if (token.is("(")) {
            const int64_t value = conditional(isEvaluated);
            expect(")");
            return value;
        }
        if (token.isName())
            return 0;
        if (token.kind != TokenKind::Number && token.kind != TokenKind::Character)
            fail(token.at, "unexpected '{}' in the condition", token.text);
        return static_cast<int64_t>(std::min(numberOf(token).value, 9e18));
    }

    std::span<const Token> rest_;
    Token end_;
    uint32_t depth_ = 0;
};

} // namespace

bool conditionHolds(std::span<const Token> tokens, const Position& directive) {
    return ConditionParser(tokens, directive).holds();
}

} // namespace fxlab::hlsl
