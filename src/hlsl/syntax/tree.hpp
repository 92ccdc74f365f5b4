#pragma once

#include "hlsl/syntax/expression.hpp"

#include <unordered_set>

/// The syntax tree. The parser builds it. The checker fills in what is marked "checked" and leaves
/// the rest as it is, so a node's range and its members named ...Syntax always give what is
/// written. In a module with errors, checked pointers to expressions may be null.
namespace fxlab::hlsl {

struct Stmt;
struct StructDecl;
struct Symbol;
struct VariableGroup;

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
    SourceRange range;
    std::string_view name; ///< Empty after a syntax error, and for a struct with no name.
    Modifiers modifiers;
    MatrixOrder packMatrix = MatrixOrder::Unspecified;
    bool saysStruct = false;             ///< `struct Name`
    bool isMalformed = false;            ///< A syntax error lies in its name or its arguments.
    TypeSyntax* element = nullptr;       ///< Texture2D<element>
    std::vector<ExprSyntax*> arguments;  ///< matrix<float, arguments...>
    StructDecl* definition = nullptr;    ///< A struct that is defined on the spot.
    std::vector<ExprSyntax*> dimensions; ///< In a cast to an array.

    // Checked:
    const Type* type = nullptr;
    const Symbol* symbol = nullptr; ///< Null for a built-in type.
};

/// `[numthreads(8, 8, 1)]`
struct Attribute {
    Position at;
    SourceRange range;
    std::string name; ///< In lower case.
    std::vector<ExprSyntax*> argumentSyntax;

    // Checked:
    std::vector<Expr*> arguments;
    std::vector<double> numbers; ///< The arguments that are constant numbers.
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
    uint32_t number = 0;
    ExprSyntax* offset = nullptr;

    uint32_t index = 0; ///< Checked: the number plus the offset.
};

/// `Filter = MIN_MAG_MIP_LINEAR;` or, in a pass, `SetBlendState(...);`
struct StateEntry {
    Position at;
    SourceRange range;
    std::string_view name;
    std::optional<uint32_t> index;
    bool isCall = false;
    std::vector<ExprSyntax*> valueSyntax;

    std::vector<Expr*> values; ///< Checked.
};

using StateBlock = std::vector<StateEntry>;

enum class Storage : uint8_t { Local, Parameter, Field, Static, Shared, Uniform };

struct VariableDecl {
    Position at;
    SourceRange range; ///< From its name to the end of its initialiser.
    std::string_view spelling;
    Modifiers modifiers;
    bool isMalformed = false;            ///< A syntax error lies in its declaration.
    std::vector<ExprSyntax*> dimensions; ///< Null for `[]`.
    std::string_view semantic;
    std::vector<RegisterSyntax> registers;
    std::optional<uint32_t> packOffset; ///< In words.
    std::vector<VariableGroup*> annotations;
    std::vector<StateBlock> states; ///< One for each element.
    ExprSyntax* initializerSyntax = nullptr;

    // Checked:
    std::string_view name; ///< With its namespace or class.
    const Type* type = errorType();
    Expr* initializer = nullptr;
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
    SourceRange range;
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

/// A statement that cannot be read is an Evaluate of an Error expression.
struct Stmt {
    StmtKind kind = StmtKind::Block;
    Position at; ///< Of its first token after the attributes.
    SourceRange range;
    Attributes attributes;
    VariableGroup* declaration = nullptr;
    ExprSyntax* valueSyntax = nullptr; ///< Or the condition. Null in a `default`.
    /// A block's or a case's statements; a switch's cases; an if's one or two arms; a loop's body.
    std::vector<Stmt*> body;
    Stmt* start = nullptr; ///< Of a `for`.
    ExprSyntax* stepSyntax = nullptr;
    bool testsFirst = true;   ///< False for `do`.
    bool isMalformed = false; ///< A syntax error lies somewhere in it.

    // Checked:
    Expr* value = nullptr;
    Expr* step = nullptr;
    std::vector<const VariableDecl*> assigned; ///< The outer variables that a loop's text sets.
    uint32_t label = 0;                        ///< Of a case.
};

struct FunctionDecl {
    Position at;
    SourceRange range;
    std::string_view spelling;
    Attributes attributes;
    TypeSyntax* returnSyntax = nullptr;
    VariableDecl result; ///< The semantic, modifiers and checked type of the return value.
    std::vector<VariableGroup*> parameterSyntax;
    Stmt* body = nullptr;     ///< Null for a prototype.
    bool isMalformed = false; ///< A syntax error lies before its body.

    // Checked:
    std::string_view name; ///< With its namespace or class.
    std::vector<VariableDecl*> parameters;
    const Type* owner = nullptr;              ///< Of a method.
    VariableDecl* self = nullptr;             ///< `this`, unless the method is static.
    const FunctionDecl* first = nullptr;      ///< The first declaration with these parameters.
    const FunctionDecl* definition = nullptr; ///< The declaration that has the body.
    bool called = false;
    bool hasValidSignature = false; ///< So that calls can be checked against it.
    bool sound = false;             ///< Its body too is checked and has no error, so it can run.
    bool mayFallOff = false;        ///< Some path seems to reach its end without a return.
};

struct BufferDecl;
struct NamespaceDecl;
struct TechniqueDecl;
using Declaration =
    std::variant<VariableGroup*, FunctionDecl*, BufferDecl*, NamespaceDecl*, TechniqueDecl*>;

struct StructDecl {
    Position at;
    SourceRange range;
    std::string_view name;
    bool isInterface = false;
    bool isMalformed = false; ///< A syntax error lies among its members.
    std::vector<TypeSyntax*> parents;
    std::vector<Declaration> members;

    const Type* type = nullptr; ///< Checked.
};

/// A cbuffer or tbuffer.
struct BufferDecl {
    VariableDecl header; ///< Its name, register and annotations.
    SourceRange range;
    std::vector<Declaration> members;
};

struct NamespaceDecl {
    Position at;
    SourceRange range;
    std::string_view name;
    std::vector<Declaration> members;
};

struct PassDecl {
    Position at;
    SourceRange range;
    std::string_view name;
    std::vector<VariableGroup*> annotations;
    StateBlock states;
};

struct TechniqueDecl {
    Position at;
    SourceRange range;
    std::string name; ///< "Group.Name" within a group.
    std::vector<VariableGroup*> annotations;
    std::vector<PassDecl> passes;
};

/// `Inner` in `Outer::Inner::name`.
struct Qualifier {
    Position at;
    std::string_view path; ///< "Outer::Inner"
};

/// Owns the nodes, which keep their addresses.
class Tree {
public:
    template <class Node>
    Node* add(Node node) {
        return &std::get<std::deque<Node>>(nodes_).emplace_back(std::move(node));
    }

    /// Every node of one type, wherever it lies in the tree.
    template <class Node>
    const std::deque<Node>& all() const {
        return std::get<std::deque<Node>>(nodes_);
    }

    std::vector<Declaration> declarations;
    /// Names that the text passed over after a syntax error may have declared.
    std::unordered_set<std::string_view> skippedNames;

private:
    template <class... Nodes>
    using Pools = std::tuple<std::deque<Nodes>...>;

    Pools<ExprSyntax, Expr, Stmt, TypeSyntax, Qualifier, VariableDecl, VariableGroup, FunctionDecl,
          StructDecl, BufferDecl, NamespaceDecl, TechniqueDecl, Type>
        nodes_;
};

} // namespace fxlab::hlsl
