#pragma once

#include "hlsl/syntax/tree.hpp"

#include <unordered_map>

namespace fxlab::hlsl {

/// A built-in type's name as the language spells it, for `name` in any of the spellings that fxc
/// takes ("Matrix", "DWORD"); empty if it is none.
std::string_view builtInTypeName(std::string_view name);

/// The stage of a profile such as "ps_5_0".
std::optional<Stage> stageOfProfile(std::string_view profile);

/// Recursive descent over preprocessed tokens. After an error it goes on from the next statement.
class Parser {
public:
    Parser(Tokens tokens, Tree& tree, Texts& texts);

    /// Fills the tree, or throws all the syntax errors.
    void run();

private:
    // parser.cpp: tokens, names, recovery and statements
    const Token& peek(size_t ahead = 0) const;
    const Token& take();
    bool accept(std::string_view spelling);
    void expect(std::string_view spelling);
    [[noreturn]] void unexpected(std::string_view wanted) const;
    const Token& expectName();
    std::string_view qualifiedName();
    void declareName(std::string_view name, bool isType);
    void forgetNamesFrom(size_t count);
    bool startsType(size_t ahead = 0) const;
    bool startsDeclaration() const;
    void recover(const Error& error, size_t start);
    Attributes attributes();
    Stmt* statement();
    Stmt* block();
    void statementsUntilLabel(std::vector<Stmt*>& body);
    void simpleStatement(Stmt& stmt);
    void ifStatement(Stmt& stmt);
    void forLoop(Stmt& stmt);
    void switchStatement(Stmt& stmt);
    Expr* condition();

    // parse_declarations.cpp
    std::vector<Declaration> declarationsUntil(std::string_view end);
    void declaration(std::vector<Declaration>& into);
    bool startsModifier(size_t ahead = 0) const;
    void modifiers(Modifiers& into);
    TypeSyntax* type();
    void templateArguments(TypeSyntax& type);
    void structType(TypeSyntax& type);
    std::vector<Expr*> dimensions();
    VariableGroup* variables(TypeSyntax* type);
    VariableDecl* variable(const TypeSyntax& type);
    void bindings(VariableDecl& variable);
    RegisterSyntax registerBinding();
    uint32_t packOffset();
    FunctionDecl* function(TypeSyntax* result, Attributes attributes);
    BufferDecl* buffer();
    std::vector<VariableGroup*> annotations();
    std::vector<StateBlock> stateBlocks();
    StateBlock stateBlock();
    Expr* stateValue();
    void group(std::vector<Declaration>& into);
    TechniqueDecl* technique(const std::string& prefix);

    // parse_expressions.cpp
    Expr* node(ExprKind kind, const Token& token, std::vector<Expr*> operands = {});
    Expr* expression();
    Expr* assignment();
    Expr* initializer();
    Expr* binary(int lowest);
    Expr* withinAngles();
    Expr* unary();
    Expr* step(const Token& op, Expr* target);
    bool startsCast() const;
    Expr* postfix(Expr* operand);
    Expr* primary();
    Expr* literal();
    Expr* compileExpression();
    std::vector<Expr*> arguments(std::vector<Expr*> first = {});

    Tokens tokens_;
    size_t next_ = 0;
    Tree& tree_;
    Texts& texts_;
    std::vector<Diagnostic> errors_;
    uint32_t depth_ = 0;
    /// For each name in scope, whether each of its declarations is a type; the innermost last.
    std::unordered_map<std::string_view, std::vector<bool>> meanings_;
    std::vector<std::string_view> declared_;
};

} // namespace fxlab::hlsl
