#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"

#include <algorithm>

namespace fxlab::hlsl {
namespace {

using Spelling = std::pair<std::string_view, Operator>;

constexpr Spelling binaryOperators[] = {
    {"+", Operator::Add},         {"-", Operator::Subtract},      {"*", Operator::Multiply},
    {"/", Operator::Divide},      {"%", Operator::Remainder},     {"<<", Operator::ShiftLeft},
    {">>", Operator::ShiftRight}, {"&", Operator::BitAnd},        {"|", Operator::BitOr},
    {"^", Operator::BitXor},      {"<", Operator::Less},          {">", Operator::Greater},
    {"<=", Operator::LessEqual},  {">=", Operator::GreaterEqual}, {"==", Operator::Equal},
    {"!=", Operator::NotEqual},   {"&&", Operator::And},          {"||", Operator::Or}};

constexpr Spelling unaryOperators[] = {
    {"+", Operator::Plus}, {"-", Operator::Negate}, {"!", Operator::Not}, {"~", Operator::BitNot}};

Operator findOperator(std::span<const Spelling> table, std::string_view spelling) {
    const auto found = std::ranges::find(table, spelling, &Spelling::first);
    return found == table.end() ? Operator::None : found->second;
}

Base baseOf(Number::Kind kind) {
    constexpr std::array bases = {Base::Int, Base::Uint, Base::Half, Base::Float, Base::Double};
    return bases[static_cast<size_t>(kind)];
}

} // namespace

Expr* Parser::node(ExprKind kind, const Token& token, std::vector<Expr*> operands) {
    uint32_t height = 1;
    for (const Expr* operand : operands)
        height = std::max(height, operand->height + 1);
    if (height > limits::expressionDepth)
        fail(token.at, "the expression is more than {} operators deep", limits::expressionDepth);
    return tree_.add(Expr{.kind = kind,
                          .height = height,
                          .at = token.at,
                          .name = token.text,
                          .operands = std::move(operands)});
}

Expr* Parser::expression() {
    Expr* left = assignment();
    while (peek().is(",")) {
        const Token& comma = take();
        left = node(ExprKind::Comma, comma, {left, assignment()});
    }
    return left;
}

Expr* Parser::assignment() {
    Expr* left = binary(1);
    const Token& token = peek();
    if (accept("?")) {
        const Nesting nesting(depth_, token.at);
        Expr* yes = expression();
        expect(":");
        return node(ExprKind::Conditional, token, {left, yes, assignment()});
    }
    // Comparisons were taken by binary(), so what still ends in '=' assigns.
    if (token.kind != TokenKind::Symbol || !token.text.ends_with('='))
        return left;
    take();
    const Nesting nesting(depth_, token.at);
    Expr* result = node(ExprKind::Assign, token, {left, assignment()});
    result->op = findOperator(binaryOperators, token.text.substr(0, token.text.size() - 1));
    return result;
}

Expr* Parser::initializer() {
    const Token& brace = peek();
    if (!accept("{"))
        return assignment();
    const Nesting nesting(depth_, brace.at);
    std::vector<Expr*> items;
    while (!peek().is("}")) {
        items.push_back(initializer());
        if (!accept(","))
            break;
    }
    expect("}");
    return node(ExprKind::List, brace, std::move(items));
}

Expr* Parser::binary(int lowest) {
    Expr* left = unary();
    for (int level = 0; (level = precedenceOf(peek())) >= lowest;) {
        const Token& op = take();
        left = node(ExprKind::Binary, op, {left, binary(level + 1)});
        left->op = findOperator(binaryOperators, op.text);
    }
    return left;
}

/// An expression that a '>' ends.
Expr* Parser::withinAngles() {
    return binary(precedenceOf({.text = "+", .kind = TokenKind::Symbol}));
}

Expr* Parser::unary() {
    const Token& token = peek();
    const Nesting nesting(depth_, token.at);
    if (token.kind != TokenKind::Symbol)
        return postfix(primary());
    if (accept("++") || accept("--"))
        return step(token, unary());
    if (const Operator op = findOperator(unaryOperators, token.text); op != Operator::None) {
        take();
        Expr* result = node(ExprKind::Unary, token, {unary()});
        result->op = op;
        return result;
    }
    if (!startsCast())
        return postfix(primary());
    take();
    TypeSyntax* target = type();
    target->dimensions = dimensions();
    expect(")");
    Expr* cast = node(ExprKind::Cast, token, {unary()});
    cast->typeSyntax = target;
    return cast;
}

/// `++x` is `x += 1`.
Expr* Parser::step(const Token& op, Expr* target) {
    Expr* one = node(ExprKind::Literal, op);
    one->number = 1;
    one->type = scalarType(Base::Int);
    Expr* result = node(ExprKind::Assign, op, {target, one});
    result->op = op.is("++") ? Operator::Add : Operator::Subtract;
    return result;
}

bool Parser::startsCast() const {
    if (!peek().is("("))
        return false;
    if (startsModifier(1))
        return true;
    // Only a cast has an operand straight after its bracket, so the name is a mistyped type.
    if (!startsType(1))
        return peek(1).isName() && peek(2).is(")") && peek(3).at.line == peek(2).at.line &&
               (peek(3).isName() || peek(3).kind == TokenKind::Number);
    // `(float3(...) + x)` and `(vector<float, 3>(...))` begin with a constructor instead.
    size_t end = 2;
    while (peek(end).is("::"))
        end += 2;
    if (peek(end).is("<")) {
        while (end < limits::nesting && !peek(end++).is(">")) {
        }
    }
    return !peek(end).is("(");
}

Expr* Parser::postfix(Expr* operand) {
    for (;;) {
        const Token& token = peek();
        if (accept("[")) {
            operand = node(ExprKind::Index, token, {operand, expression()});
            expect("]");
        } else if (accept(".")) {
            if (!peek().isName())
                unexpected("the name of a member");
            const Token& name = take();
            operand = peek().is("(") ? node(ExprKind::MemberCall, name, arguments({operand}))
                                     : node(ExprKind::Member, name, {operand});
        } else if (accept("++") || accept("--")) {
            operand = step(token, operand);
            operand->postfix = true;
        } else {
            return operand;
        }
    }
}

Expr* Parser::primary() {
    const Token& token = peek();
    if (token.is("("))
        return condition();
    if (Expr* value = literal())
        return value;
    if (token.is("compile") || token.is("CompileShader"))
        return compileExpression();
    if (token.is("asm") && peek(1).is("{")) {
        while (peek().kind != TokenKind::End && !take().is("}")) {
        }
        return node(ExprKind::Assembly, token);
    }
    if (!token.isName() && !token.is("::"))
        unexpected("an expression");
    if (token.is("unsigned") || (startsType() && (peek(1).is("(") || peek(1).is("<")))) {
        TypeSyntax* target = type();
        Expr* result = node(ExprKind::Construct, token, arguments());
        result->typeSyntax = target;
        return result;
    }
    if (findNumericType(token.text) && startsType())
        unexpected("an expression");
    const std::string_view name = qualifiedName();
    Expr* result =
        peek().is("(") ? node(ExprKind::Call, token, arguments()) : node(ExprKind::Name, token);
    result->name = name;
    return result;
}

Expr* Parser::literal() {
    const Token& token = peek();
    if (token.kind == TokenKind::String) {
        std::string text;
        while (peek().kind == TokenKind::String)
            text += stringOf(take());
        Expr* result = node(ExprKind::String, token);
        result->name = texts_.keep(std::move(text));
        return result;
    }
    const bool isBool = token.is("true") || token.is("false");
    if (!isBool && token.kind != TokenKind::Number && token.kind != TokenKind::Character)
        return nullptr;
    const Number number = isBool ? Number{.value = token.is("true") ? 1.0 : 0.0} : numberOf(token);
    Expr* result = node(ExprKind::Literal, take());
    result->number = number.value;
    result->type = scalarType(isBool ? Base::Bool : baseOf(number.kind));
    return result;
}

/// `compile vs_5_0 f(...)` or `CompileShader(vs_5_0, f(...))`.
Expr* Parser::compileExpression() {
    const bool bracketed = take().is("CompileShader");
    if (bracketed)
        expect("(");
    const Token& profile = expectName();
    if (bracketed)
        expect(",");
    const Token& first = peek();
    const std::string_view name = qualifiedName();
    Expr* call = node(ExprKind::Call, first, arguments());
    call->name = name;
    if (bracketed)
        expect(")");
    return node(ExprKind::Compile, profile, {call});
}

std::vector<Expr*> Parser::arguments(std::vector<Expr*> first) {
    expect("(");
    if (accept(")"))
        return first;
    do
        first.push_back(assignment());
    while (accept(","));
    expect(")");
    return first;
}

} // namespace fxlab::hlsl
