#pragma once

#include "hlsl/types.hpp"

/// Expressions, twice over: as they are written, and as the checker understands them.
namespace fxlab::hlsl {

struct Expr;
struct TypeSyntax;
struct Intrinsic;
struct Method;

enum class Operator : uint8_t {
    None,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Plus,
    Negate,
    Not,
    BitNot,
};

enum class SyntaxKind : uint8_t {
    Error, ///< An expression that is missing or malformed.
    Literal,
    String,
    Name,
    Unary,
    Binary,
    Assign,    ///< Also `+=`, with its operator.
    Increment, ///< `++` or `--`.
    Conditional,
    Comma,
    Index,
    Member,
    Call,
    MemberCall, ///< The object is the first operand.
    Cast,
    Construct, ///< float4(...)
    List,      ///< { ... }
    Compile,   ///< `compile vs_5_0 f()` or CompileShader; `name` is the profile.
    Assembly,
};

/// An expression as it is written. Checking sets `checked`, and changes nothing else.
struct ExprSyntax {
    SyntaxKind kind = SyntaxKind::Error;
    Operator op = Operator::None;
    bool postfix = false;
    bool isMalformed = false; ///< A syntax error lies in it, so it may lack operands.
    Base base = Base::Int;    ///< Of a literal.
    uint32_t depth = 1;
    Position at; ///< Of its operator, or of the last part of its name.
    SourceRange range;
    std::string_view name; ///< Or a string's contents, or an operator's spelling.
    double number = 0;
    std::vector<ExprSyntax*> operands;
    TypeSyntax* type = nullptr; ///< Of a cast or a constructor.

    const Expr* checked = nullptr; ///< Null for a part that has no meaning alone.
};

enum class ExprKind : uint8_t {
    Error, ///< Only in a module with errors. Its type is errorType().
    Literal,
    String,
    Null,
    Variable,
    Field,
    Swizzle,
    Index,
    Convert,
    Unary,
    Binary,
    Assign, ///< Also `+=` and `++`, with their operator.
    Conditional,
    Comma,
    Construct, ///< float4(...), or a list in braces, flattened.
    FunctionCall,
    IntrinsicCall,
    MethodCall,
    Print,      ///< printf or errorf, by `name`: a String, and then the values.
    Compile,    ///< `name` is the profile, and the operand a call with the uniform arguments.
    EffectCall, ///< ConstructGSWithSO or BindInterfaces, by `name`.
    Assembly,
};

/// A checked expression: names are resolved, and every conversion is a node of its own.
struct Expr {
    ExprKind kind = ExprKind::Error;
    Operator op = Operator::None;
    bool postfix = false;
    Position at;
    SourceRange range;
    std::string_view name; ///< Or a string's contents, or an operator's spelling.
    double number = 0;
    std::vector<Expr*> operands;

    const Type* type = nullptr;
    const Type* operandType = nullptr; ///< In which a compound assignment computes.
    // What the name means. An Error node keeps as much of this as could be found.
    VariableDecl* variable = nullptr;
    const FunctionDecl* function = nullptr;
    const Intrinsic* intrinsic = nullptr;
    const Method* method = nullptr;
    const Field* field = nullptr;
    uint32_t outputs = 0; ///< A bit for each operand that an intrinsic or a method writes.
    std::array<uint8_t, 4> swizzle{}; ///< Indices of the operand's components.
};

/// Whether a checked expression is a literal, converted or not.
inline bool isLiteral(const Expr& expr) {
    return (expr.kind == ExprKind::Convert ? *expr.operands[0] : expr).kind == ExprKind::Literal;
}

} // namespace fxlab::hlsl
