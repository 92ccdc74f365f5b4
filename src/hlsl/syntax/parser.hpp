#pragma once

#include "hlsl/error_list.hpp"
#include "hlsl/syntax/tree.hpp"

#include <functional>
#include <unordered_map>

namespace fxlab::hlsl {

/// Recursive descent over preprocessed tokens. The grammar stands above each function.
///
/// It always gives a tree. At a syntax error it reports, marks the node as malformed, and goes on
/// as if what it wanted were there; it then reports nothing more until the next statement.
class Parser {
public:
    Parser(Tokens tokens, Tree& tree, TextArena& texts, ErrorList& errors);

    /// Fills the tree's declarations.
    void parseFile();
    /// For tokens that hold one expression. HLSL cannot be parsed without knowing which names are
    /// types, so first declare those that are in scope, the innermost last.
    ExprSyntax* parseExpression();
    void declareName(std::string_view name, bool isType);

private:
    /// A name that may have qualifiers, and the place of its last part.
    struct Name {
        std::string_view text; ///< Empty if it is missing.
        Position at;
    };

    // parser.cpp: tokens, names and recovery
    const Token& peek(size_t ahead = 0) const;
    const Token& take();
    bool accept(std::string_view spelling);
    bool expect(std::string_view spelling);
    bool atEnd() const { return peek().kind == TokenKind::End; }
    bool atLineStart() const { return atEnd() || startsLine(tokens_, next_); }
    SourceRange rangeFrom(size_t start) const;
    Name name();
    Name qualifiedName();
    void forgetNamesFrom(size_t count);
    bool startsType(size_t ahead = 0) const;
    bool startsModifier(size_t ahead = 0) const;
    bool startsDeclaration() const;
    bool startsFunction() const;
    bool startsNextLineDeclaration() const;

    void syntaxError(const Position& at, std::string_view message);
    void unexpected(std::string_view wanted);
    bool mayBeUnknownMacro(size_t index) const;
    bool atNextConstruct() const;
    void skip();
    void skipBraces();
    void skipToNextConstruct();
    bool closeBracket(std::string_view bracket);
    bool semicolon();
    void listItem(const std::function<void()>& item);
    void listUntilBrace(const std::function<void()>& item);

    // parse_statements.cpp
    Attributes attributes();
    Stmt* statement();
    Stmt* bodyAfterHeading();
    void blockContents(Stmt& stmt);
    void jumpStatement(Stmt& stmt);
    void simpleStatement(Stmt& stmt);
    void ifStatement(Stmt& stmt);
    void forLoop(Stmt& stmt);
    void doLoop(Stmt& stmt);
    void switchStatement(Stmt& stmt);
    Stmt* caseClause();
    ExprSyntax* finalExpression();

    // parse_declarations.cpp
    std::vector<Declaration> members();
    void declaration(std::vector<Declaration>& into);
    NamespaceDecl* namespaceDeclaration();
    void modifiers(Modifiers& into);
    TypeSyntax* type();
    void templateArguments(TypeSyntax& type);
    void structType(TypeSyntax& type);
    std::vector<ExprSyntax*> dimensions();
    VariableGroup* variables(TypeSyntax* type, size_t start);
    VariableDecl* variable(const TypeSyntax& type, bool isParameter);
    void bindings(VariableDecl& variable);
    RegisterSyntax registerBinding();
    uint32_t packOffset();
    FunctionDecl* function(TypeSyntax* result, Attributes attributes, size_t start);
    void parameters(FunctionDecl& function);
    BufferDecl* buffer(size_t start);

    // parse_effects.cpp
    std::vector<VariableGroup*> annotations();
    std::vector<StateBlock> stateBlocks();
    StateBlock stateBlock();
    void stateEntry(StateBlock& into);
    ExprSyntax* stateValue();
    void group(std::vector<Declaration>& into);
    TechniqueDecl* technique(const std::string& prefix);
    PassDecl pass();

    // parse_expressions.cpp
    ExprSyntax* node(SyntaxKind kind, const Token& token, size_t start,
                     std::vector<ExprSyntax*> operands = {});
    ExprSyntax* missingExpression();
    static void markMalformed(ExprSyntax* expr);
    ExprSyntax* expression();
    ExprSyntax* parenthesized();
    ExprSyntax* assignment();
    ExprSyntax* initializer();
    ExprSyntax* binary(int lowest);
    ExprSyntax* withinAngles();
    ExprSyntax* unary();
    ExprSyntax* increment(const Token& op, size_t start, ExprSyntax* target);
    bool startsCast() const;
    ExprSyntax* postfix();
    ExprSyntax* member(ExprSyntax* object, size_t start);
    ExprSyntax* primary();
    ExprSyntax* nameOrCall();
    ExprSyntax* literal();
    ExprSyntax* compileExpression();
    std::vector<ExprSyntax*> arguments(std::vector<ExprSyntax*> first = {});

    Tokens tokens_;
    size_t next_ = 0;
    Tree& tree_;
    TextArena& texts_;
    ErrorList& errors_;
    uint32_t depth_ = 0;
    /// For each name in scope, whether each of its declarations is a type; the innermost last.
    std::unordered_map<std::string_view, std::vector<bool>> isTypeName_;
    std::vector<std::string_view> declared_;

    size_t construct_ = 0;    ///< The first token of the statement or declaration being read.
    bool recovering_ = false; ///< It has had its error.
    size_t errorCount_ = 0;   ///< With those that were not reported.
    size_t lastErrorToken_ = SIZE_MAX; ///< The next token, at the time of the last error.
    Position lastReportedAt_;
};

} // namespace fxlab::hlsl
