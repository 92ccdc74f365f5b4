#include "hlsl/nesting.hpp"
#include "hlsl/syntax/parser.hpp"
#include "hlsl/syntax/words.hpp"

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

/// A node for the tokens from `start` up to here.
ExprSyntax* Parser::node(SyntaxKind kind, const Token& token, size_t start,
                         std::vector<ExprSyntax*> operands) {
    uint32_t depth = 1;
    SourceRange range = rangeFrom(start);
    // A macro's body may put its operator between two arguments, or those in another order.
    if (token.expansion)
        range.include(token.range());
    for (const ExprSyntax* operand : operands) {
        depth = std::max(depth, operand->depth + 1);
        range.include(operand->range);
    }
    if (depth > limits::expressionDepth)
        fail(token.at, "the expression is more than {} operators deep", limits::expressionDepth);
    return tree_.add(
        ExprSyntax{.kind = kind,
                   .isMalformed = lastErrorToken_ != SIZE_MAX && lastErrorToken_ > start,
                   .depth = depth,
                   .at = token.at,
                   .range = range,
                   .name = token.text,
                   .operands = std::move(operands)});
}

ExprSyntax* Parser::missingExpression() {
    unexpected("an expression");
    const size_t start = next_;
    const Position at = (peek().kind == TokenKind::Error ? take() : peek()).at;
    return tree_.add(ExprSyntax{.at = at, .range = rangeFrom(start)});
}

/// For an expression that stray tokens follow: its last operands may have been meant to go on.
void Parser::markMalformed(ExprSyntax* expr) {
    for (; expr; expr = expr->operands.empty() ? nullptr : expr->operands.back()) {
        expr->isMalformed = true;
        if (!expr->operands.empty() && expr->operands.back()->range.end < expr->range.end)
            break;
    }
}

/// expression: assignment ( ',' assignment )*
ExprSyntax* Parser::expression() {
    const size_t start = next_;
    ExprSyntax* left = assignment();
    while (peek().is(",")) {
        const Token& comma = take();
        left = node(SyntaxKind::Comma, comma, start, {left, assignment()});
    }
    return left;
}

/// '(' expression ')'
ExprSyntax* Parser::parenthesized() {
    if (!expect("(") && atLineStart())
        return missingExpression();
    ExprSyntax* value = expression();
    if (!closeBracket(")"))
        markMalformed(value);
    return value;
}

/// assignment: binary ( '?' expression ':' assignment | ( '=' | '+=' | ... ) assignment )?
ExprSyntax* Parser::assignment() {
    const size_t start = next_;
    ExprSyntax* left = binary(1);
    const Token& token = peek();
    if (accept("?")) {
        const Nesting nesting(depth_, token.at);
        ExprSyntax* yes = expression();
        ExprSyntax* no = expect(":") ? assignment() : missingExpression();
        return node(SyntaxKind::Conditional, token, start, {left, yes, no});
    }
    // Comparisons were taken by binary(), so what still ends in '=' assigns.
    if (token.kind != TokenKind::Symbol || !token.text.ends_with('='))
        return left;
    take();
    const Nesting nesting(depth_, token.at);
    ExprSyntax* result = node(SyntaxKind::Assign, token, start, {left, assignment()});
    result->op = findOperator(binaryOperators, token.text.substr(0, token.text.size() - 1));
    return result;
}

/// initializer: assignment | '{' ( initializer ( ',' initializer )* ','? )? '}'
ExprSyntax* Parser::initializer() {
    const size_t start = next_;
    const Token& brace = peek();
    if (!accept("{"))
        return assignment();
    const Nesting nesting(depth_, brace.at);
    std::vector<ExprSyntax*> items;
    while (!peek().is("}")) {
        items.push_back(initializer());
        if (!accept(","))
            break;
    }
    if (!expect("}")) {
        next_ = start;
        skipBraces();
    }
    return node(SyntaxKind::List, brace, start, std::move(items));
}

/// binary: unary ( OPERATOR unary )*, grouped by precedence and then from the left
ExprSyntax* Parser::binary(int lowest) {
    const size_t start = next_;
    ExprSyntax* left = unary();
    for (int level = 0; (level = precedenceOf(peek())) >= lowest;) {
        const Token& op = take();
        left = node(SyntaxKind::Binary, op, start, {left, binary(level + 1)});
        left->op = findOperator(binaryOperators, op.text);
    }
    return left;
}

/// An expression that a '>' ends: a binary with no operator weaker than '+'.
ExprSyntax* Parser::withinAngles() {
    return binary(precedenceOf({.text = "+", .kind = TokenKind::Symbol}));
}

/// unary: ( '++' | '--' | '+' | '-' | '!' | '~' | '(' type dimensions ')' ) unary | postfix
ExprSyntax* Parser::unary() {
    const size_t start = next_;
    const Token& token = peek();
    const Nesting nesting(depth_, token.at);
    if (token.kind != TokenKind::Symbol)
        return postfix();
    if (accept("++") || accept("--"))
        return increment(token, start, unary());
    if (const Operator op = findOperator(unaryOperators, token.text); op != Operator::None) {
        take();
        ExprSyntax* result = node(SyntaxKind::Unary, token, start, {unary()});
        result->op = op;
        return result;
    }
    if (!startsCast())
        return postfix();
    take();
    TypeSyntax* target = type();
    target->dimensions = dimensions();
    closeBracket(")");
    ExprSyntax* cast = node(SyntaxKind::Cast, token, start, {unary()});
    cast->type = target;
    return cast;
}

ExprSyntax* Parser::increment(const Token& op, size_t start, ExprSyntax* target) {
    ExprSyntax* result = node(SyntaxKind::Increment, op, start, {target});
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

/// postfix: primary ( '[' expression ']' | '.' member | '++' | '--' )*
ExprSyntax* Parser::postfix() {
    const size_t start = next_;
    ExprSyntax* operand = primary();
    while (next_ > start) {
        const Token& token = peek();
        if (accept("[")) {
            ExprSyntax* index = expression();
            closeBracket("]");
            operand = node(SyntaxKind::Index, token, start, {operand, index});
        } else if (accept(".")) {
            operand = member(operand, start);
        } else if (accept("++") || accept("--")) {
            operand = increment(token, start, operand);
            operand->postfix = true;
        } else {
            break;
        }
    }
    return operand;
}

/// member: NAME arguments?
ExprSyntax* Parser::member(ExprSyntax* object, size_t start) {
    if (!peek().isName() || startsNextLineDeclaration() ||
        (atLineStart() && isReservedWord(peek().text))) {
        const Token& dot = tokens_[next_ - 1];
        if (atLineStart())
            syntaxError(dot.at, "expected the name of a member after '.'");
        else
            unexpected("the name of a member");
        return node(SyntaxKind::Error, dot, start, {object});
    }
    const Token& name = take();
    return peek().is("(") ? node(SyntaxKind::MemberCall, name, start, arguments({object}))
                          : node(SyntaxKind::Member, name, start, {object});
}

/// primary: '(' expression ')' | literal | compile | 'asm' '{' token* '}' | type arguments
///        | name-or-call
ExprSyntax* Parser::primary() {
    const size_t start = next_;
    const Token& token = peek();
    if (token.is("("))
        return parenthesized();
    if (ExprSyntax* value = literal())
        return value;
    if (token.is("compile") || token.is("CompileShader"))
        return compileExpression();
    if (token.is("asm") && peek(1).is("{")) {
        while (!atEnd() && !take().is("}")) {
        }
        return node(SyntaxKind::Assembly, token, start);
    }
    if (!token.isName() && !token.is("::"))
        return missingExpression();
    if (token.is("unsigned") || (startsType() && (peek(1).is("(") || peek(1).is("<")))) {
        TypeSyntax* target = type();
        ExprSyntax* result = node(SyntaxKind::Construct, token, start, arguments());
        result->type = target;
        return result;
    }
    if ((findNumericType(token.text) && startsType()) || startsNextLineDeclaration() ||
        isReservedWord(token.text))
        return missingExpression();
    return nameOrCall();
}

/// name-or-call: qualified-name arguments?
ExprSyntax* Parser::nameOrCall() {
    const size_t start = next_;
    const Token& first = peek();
    const Name written = qualifiedName();
    if (written.text.empty())
        return node(SyntaxKind::Error, first, start);
    ExprSyntax* result = peek().is("(") ? node(SyntaxKind::Call, first, start, arguments())
                                        : node(SyntaxKind::Name, first, start);
    result->name = written.text;
    result->at = written.at;
    return result;
}

/// literal: STRING+ | NUMBER | CHARACTER | 'true' | 'false'
/// Null if there is none.
ExprSyntax* Parser::literal() {
    const size_t start = next_;
    const Token& token = peek();
    if (token.kind == TokenKind::String) {
        std::string text;
        while (peek().kind == TokenKind::String)
            text += stringOf(take());
        ExprSyntax* result = node(SyntaxKind::String, token, start);
        result->name = texts_.keep(std::move(text));
        return result;
    }
    const bool isBool = token.is("true") || token.is("false");
    if (!isBool && token.kind != TokenKind::Number && token.kind != TokenKind::Character)
        return nullptr;
    take();
    ExprSyntax* result = node(SyntaxKind::Literal, token, start);
    try {
        const Number number =
            isBool ? Number{.value = token.is("true") ? 1.0 : 0.0} : numberOf(token);
        result->number = number.value;
        result->base = isBool ? Base::Bool : baseOf(number.kind);
    } catch (const Error& error) {
        errors_.add(error);
        result->kind = SyntaxKind::Error;
    }
    return result;
}

/// compile: 'compile' NAME call | 'CompileShader' '(' NAME ',' call ')'
/// call: qualified-name arguments
ExprSyntax* Parser::compileExpression() {
    const size_t start = next_;
    const bool bracketed = take().is("CompileShader");
    if (bracketed)
        expect("(");
    const Token& profile = peek();
    name();
    if (bracketed)
        expect(",");
    ExprSyntax* call = nameOrCall();
    if (call->kind != SyntaxKind::Call)
        expect("(");
    if (bracketed)
        closeBracket(")");
    return node(SyntaxKind::Compile, profile, start, {call});
}

/// arguments: '(' ( assignment ( ',' assignment )* )? ')'
std::vector<ExprSyntax*> Parser::arguments(std::vector<ExprSyntax*> first) {
    if (!expect("(") || accept(")"))
        return first;
    do
        first.push_back(assignment());
    while (accept(","));
    closeBracket(")");
    return first;
}

} // namespace fxlab::hlsl
