#pragma once

#include "hlsl/types.hpp"

/// The syntax tree. The parser builds it; the checker then fills in what is marked "checked", and
/// makes every conversion a node of its own.
namespace fxlab::hlsl {

struct Expr;
struct Stmt;
struct StructDecl;
struct Intrinsic;
struct Method;

enum class Modifier : uint8_t {
    Const,
    Static,
    Uniform,
    GroupShared,
    Typedef,
    In,
    Out,
    RowMajor,
    ColumnMajor,
    Unsigned,
    Unorm,
    Snorm,
    NoInterpolation,
    NoPerspective,
    Centroid,
    Sample,
    Coherent,
    Precise,
    Point,
    Line,
    Triangle,
    LineAdjacency,
    TriangleAdjacency,
    Ignored, ///< `inline`, `extern` and others that change nothing here.
};

struct Modifiers {
    uint32_t bits = 0;

    bool has(Modifier modifier) const { return (bits >> static_cast<int>(modifier) & 1) != 0; }
    void add(Modifier modifier) { bits |= 1U << static_cast<int>(modifier); }
};

struct TypeSyntax {
    Position at;
    std::string_view name;
    Modifiers modifiers;
    MatrixOrder packMatrix = MatrixOrder::Unspecified;
    bool saysStruct = false;          ///< `struct Name`
    TypeSyntax* element = nullptr;    ///< Texture2D<element>
    std::vector<Expr*> arguments;     ///< matrix<float, arguments...>
    StructDecl* definition = nullptr; ///< A struct that is defined on the spot.
    std::vector<Expr*> dimensions;    ///< In a cast to an array.
};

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

enum class ExprKind : uint8_t {
    Literal,
    String,
    Unary,
    Binary,
    Assign, ///< Also `+=` and `++`, with their operator.
    Conditional,
    Comma,
    Index,
    Construct, ///< float4(...), and a checked initialiser list.
    Compile,   ///< `compile vs_5_0 f()` or CompileShader; `name` is the profile.

    // Only before checking:
    Name,
    Member,
    Call,
    MemberCall, ///< The object is the first operand.
    Cast,
    List,
    Assembly,

    // Only after checking:
    Null,
    Variable,
    Field,
    Swizzle,
    Convert,
    FunctionCall,
    IntrinsicCall,
    MethodCall,
};

struct Expr {
    ExprKind kind = ExprKind::Literal;
    Operator op = Operator::None;
    bool postfix = false;
    uint32_t height = 1;
    Position at;
    std::string_view name; ///< Or a string's contents, or an operator's spelling.
    double number = 0;
    std::vector<Expr*> operands;
    TypeSyntax* typeSyntax = nullptr;

    // Checked:
    const Type* type = nullptr;
    const Type* operandType = nullptr; ///< In which a compound assignment computes.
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

/// `[numthreads(8, 8, 1)]`
struct Attribute {
    Position at;
    std::string name; ///< In lower case.
    std::vector<Expr*> arguments;
    std::vector<double> numbers; ///< Checked: the arguments that are constant numbers.
};

using Attributes = std::vector<Attribute>;

inline const Attribute* findAttribute(const Attributes& attributes, std::string_view name) {
    for (const Attribute& attribute : attributes) {
        if (attribute.name == name)
            return &attribute;
    }
    return nullptr;
}

/// `register(ps, t2[1])`
struct RegisterSyntax {
    Position at;
    std::optional<Stage> stage;
    char letter = 0;
    uint32_t index = 0; ///< Checked: with `extra` added.
    Expr* extra = nullptr;
};

/// `Filter = MIN_MAG_MIP_LINEAR;` or, in a pass, `SetBlendState(...);`
struct StateEntry {
    Position at;
    std::string_view name;
    std::optional<uint32_t> index;
    bool isCall = false;
    std::vector<Expr*> values;
};

using StateBlock = std::vector<StateEntry>;

enum class Storage : uint8_t { Local, Parameter, Field, Static, Shared, Uniform };

struct VariableDecl {
    Position at;
    std::string_view name;
    Modifiers modifiers;
    std::vector<Expr*> dimensions; ///< Null for `[]`.
    std::string_view semantic;
    std::vector<RegisterSyntax> registers;
    std::optional<uint32_t> packOffset; ///< In words.
    std::vector<struct VariableGroup*> annotations;
    std::vector<StateBlock> states; ///< One for each element.
    Expr* initializer = nullptr;

    // Checked:
    const Type* type = nullptr;
    Storage storage = Storage::Local;
    uint32_t serial = 0;         ///< Counts up in the order of declaration.
    bool written = false;        ///< Something assigns to it, after its initialiser.
    bool writtenByIndex = false; ///< And does so through an index that is no literal.

    bool isOutput() const { return modifiers.has(Modifier::Out); }
    bool isInput() const { return modifiers.has(Modifier::In) || !isOutput(); }
};

/// `float a = 1, b;`, a typedef, or a struct's definition alone.
struct VariableGroup {
    TypeSyntax* type = nullptr;
    std::vector<VariableDecl*> variables;
};

enum class StmtKind : uint8_t {
    Block,
    Declare,
    Evaluate,
    If,
    Loop,
    Switch,
    Case,
    Break,
    Continue,
    Return,
    Discard,
};

struct Stmt {
    StmtKind kind = StmtKind::Block;
    Position at;
    Attributes attributes;
    VariableGroup* declaration = nullptr;
    Expr* value = nullptr; ///< Or the condition. Null in a `default`.
    /// A block's or a case's statements; a switch's cases; an if's one or two arms; a loop's body.
    std::vector<Stmt*> body;
    Stmt* start = nullptr; ///< Of a `for`.
    Expr* step = nullptr;
    bool testsFirst = true; ///< False for `do`.

    // Checked:
    std::vector<const VariableDecl*> assigned; ///< The outer variables that a loop's text sets.
    uint32_t label = 0;                        ///< Of a case.
};

struct FunctionDecl {
    Position at;
    std::string_view name;
    Attributes attributes;
    TypeSyntax* returnSyntax = nullptr;
    VariableDecl result; ///< The semantic, modifiers and checked type of the return value.
    std::vector<VariableGroup*> parameterSyntax;
    Stmt* body = nullptr; ///< Null for a prototype.

    // Checked:
    std::vector<VariableDecl*> parameters;
    const Type* owner = nullptr;              ///< Of a method.
    VariableDecl* self = nullptr;             ///< `this`, unless the method is static.
    const FunctionDecl* definition = nullptr; ///< The declaration that has the body.
    bool called = false;
    bool sound = false;      ///< Its body has been checked without an error.
    bool mayFallOff = false; ///< Some path seems to reach its end without a return.
};

struct BufferDecl;
struct NamespaceDecl;
struct TechniqueDecl;
using Declaration =
    std::variant<VariableGroup*, FunctionDecl*, BufferDecl*, NamespaceDecl*, TechniqueDecl*>;

struct StructDecl {
    Position at;
    std::string_view name;
    bool isInterface = false;
    std::vector<TypeSyntax*> parents;
    std::vector<Declaration> members;
};

/// A cbuffer or tbuffer.
struct BufferDecl {
    VariableDecl header; ///< Its name and register.
    std::vector<Declaration> members;
};

struct NamespaceDecl {
    std::string_view name;
    std::vector<Declaration> members;
};

struct PassDecl {
    Position at;
    std::string_view name;
    StateBlock states;
};

struct TechniqueDecl {
    Position at;
    std::string name;
    std::vector<PassDecl> passes;
};

/// Owns the nodes, which keep their addresses.
class Tree {
public:
    template <class Node>
    Node* add(Node node) {
        return &std::get<std::deque<Node>>(nodes_).emplace_back(std::move(node));
    }

    std::vector<Declaration> declarations;

private:
    template <class... Nodes>
    using Pools = std::tuple<std::deque<Nodes>...>;

    Pools<Expr, Stmt, TypeSyntax, VariableDecl, VariableGroup, FunctionDecl, StructDecl, BufferDecl,
          NamespaceDecl, TechniqueDecl, Type>
        nodes_;
};

} // namespace fxlab::hlsl
