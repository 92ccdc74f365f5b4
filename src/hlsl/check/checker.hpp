#pragma once

#include "hlsl/error_list.hpp"
#include "hlsl/module.hpp"

namespace fxlab::hlsl {

struct Signature;

/// Resolves names, gives every expression its type, and lays out the uniforms.
///
/// A rule that is broken throws an Error, which the nearest recover() records. What was being
/// checked gets errorType(), and whatever uses that fails in turn, but with no message.
class Checker {
public:
    Checker(Module& module, ErrorList& errors, LoadLog& log)
        : module_(module), errors_(errors), log_(log), scope_(&module.symbols.fileScope()) {}

    /// Completes the module.
    void checkFile();
    /// Checks an expression in another module's environment, and changes nothing there.
    const Expr* checkFragment(ExprSyntax& syntax, const Environment& environment);

private:
    /// Thrown on meeting something whose error has been reported.
    struct AlreadyReported {};

    /// What surrounds the code being checked, within its function.
    struct Context {
        std::vector<StmtKind> breakable; ///< The loops and switches.
        std::vector<const VariableDecl*> assigned;
        bool inStateBlock = false; ///< Where an unknown name is the value of a state.
    };

    /// Runs `action`, records the error that it throws, and leaves any scope that it entered.
    /// False if it threw.
    template <class Action>
    bool recover(const Action& action) {
        const Scope* const outer = scope_;
        bool passed = false;
        try {
            action();
            passed = true;
        } catch (const Error& error) {
            errors_.add(error);
        } catch (const AlreadyReported&) {
        }
        failures_ += passed ? 0 : 1;
        scope_ = outer;
        return passed;
    }

    // names.cpp
    void enterBlock(const SourceRange& range);
    void enterNamespace(std::string_view name, const SourceRange& range);
    bool atFileLevel() const { return scope_->holder->parent == nullptr; }
    const Symbol* find(std::string_view name) const;
    std::string_view qualify(std::string_view name);
    void declare(Symbol symbol);
    void throwIfDeclarationWasLost(std::string_view name) const;
    std::string suggest(std::string_view name, std::vector<std::string> more = {}) const;
    void name(Expr& expr);
    Expr* self(const Expr& user);

    // declarations.cpp
    void declarations(const std::vector<Declaration>& list);
    void buffer(BufferDecl& buffer);
    void technique(TechniqueDecl& technique);
    void variables(VariableGroup& group, bool isLoopCounter = false);
    void variable(VariableDecl& variable, const TypeSyntax& syntax, const Type& base);
    const Type& unsizedArrayOf(const Type& base, const VariableDecl& variable, const Expr& value);
    void checkRegisters(VariableDecl& variable);
    void initialize(VariableDecl& variable, Expr* value);
    void checkAnnotationsAndStates(VariableDecl& variable);
    void checkStates(StateBlock& block);
    void addUniform(VariableDecl& variable, const TypeSyntax& syntax);
    void checkAttributes(Attributes& attributes);

    // functions.cpp
    void declareFunction(FunctionDecl& function, Type* owner);
    void checkSignature(FunctionDecl& function);
    void checkParameter(VariableDecl& parameter, bool& afterDefault);
    void addOverload(FunctionDecl& function, Symbol& symbol, Type* owner);
    void defineFunction(FunctionDecl& function);

    // type_syntax.cpp. resolve() and arrayOf() give errorType() in place of throwing.
    const Type& resolve(TypeSyntax& syntax);
    const Type& resolveOrThrow(TypeSyntax& syntax);
    const Type& withModifiers(const Type& type, const TypeSyntax& syntax);
    const Type& namedType(TypeSyntax& syntax);
    const Type& vectorOrMatrix(TypeSyntax& syntax);
    const Type& objectType(TypeSyntax& syntax, const ObjectInfo& info);
    const Type& defineStruct(StructDecl& declaration);
    void inherit(Type& type, TypeSyntax& parent);
    void addFields(Type& type, VariableGroup& group);
    const Type& arrayOf(const Type& element, std::span<ExprSyntax* const> sizes,
                        const Position& at);
    const Type* simpleObject(ObjectKind kind, std::string_view name);
    uint32_t wholeNumber(ExprSyntax& syntax, uint32_t lowest, uint32_t highest,
                         std::string_view what);

    // statements.cpp
    void statements(const std::vector<Stmt*>& list);
    void statement(Stmt& stmt);
    void scopedStatement(Stmt& stmt);
    Expr* condition(ExprSyntax& syntax);
    void loop(Stmt& stmt);
    void switchStatement(Stmt& stmt);
    void caseLabel(Stmt& clause);
    void jump(const Stmt& stmt) const;
    void returnStatement(Stmt& stmt);
    static bool alwaysLeaves(const Stmt& stmt);

    // expressions.cpp. check() makes a node; the functions for each kind complete that node.
    Expr* check(ExprSyntax& syntax);
    Expr* checkInitializer(ExprSyntax& syntax);
    Expr& startNode(ExprSyntax& syntax);
    void complete(ExprSyntax& syntax, Expr& expr);
    void checkOperands(ExprSyntax& syntax, Expr& expr);
    void checkItems(ExprSyntax& list, Expr& expr);
    static const Type& typeOf(const Expr* expr);
    static const Type& numericTypeOf(const Expr* expr);
    std::optional<std::vector<double>> constant(const Expr& expr) const;
    void convert(Expr*& expr, const Type& to);
    void requireConversion(const Type& from, const Type& to, const Position& at);
    void wrapInConversion(Expr*& expr, const Type& to);
    void cast(ExprSyntax& syntax, Expr& expr);
    void construct(Expr& expr, const Type& type);

    // operators.cpp
    void unary(Expr& expr);
    const Type& operandType(const Expr& expr, const Type& left, const Type& right);
    void binary(Expr& expr);
    void assignment(Expr& expr);
    void requireAssignable(const Expr& target, bool byIndex = false);
    void conditional(Expr& expr);
    void index(ExprSyntax& syntax, Expr& expr);
    void subscript(Expr& expr);
    void member(Expr& expr);

    // calls.cpp
    void call(ExprSyntax& syntax, Expr& expr);
    std::vector<FunctionDecl*> functionsNamed(std::string_view name) const;
    void undeclaredCall(Expr& expr);
    void memberCall(ExprSyntax& syntax, Expr& expr);
    static FunctionDecl* chooseOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                                        size_t first, bool mayTruncate);
    [[noreturn]] static void noOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                                        size_t first);
    void bindCall(Expr& call, FunctionDecl& function);
    void bindSignature(Expr& call, const Signature& signature, size_t first);
    void bindOutput(const Expr& argument, const Type& parameter);
    void methodCall(Expr& expr);
    void compileExpression(ExprSyntax& syntax, Expr& expr);

    Module& module_;
    ErrorList& errors_;
    LoadLog& log_;
    const Scope* scope_;
    uint32_t symbolCount_ = UINT32_MAX; ///< A fragment sees only so many.
    bool isFragment_ = false;
    size_t failures_ = 0; ///< Counts errors, with those that were not reported.
    Context context_;
    std::vector<const VariableDecl*> globals_;                  ///< The members of $Globals.
    std::vector<const VariableDecl*>* bufferMembers_ = nullptr; ///< Within a cbuffer.
    uint32_t serial_ = 0;
};

} // namespace fxlab::hlsl
