#pragma once

#include "hlsl/module.hpp"

namespace fxlab::hlsl {

struct Signature;

/// Resolves names, gives every expression its type, and lays out the uniforms. After an error it
/// goes on from the next statement or declaration.
class Checker {
public:
    Checker(Module& module, LoadLog& log) : module_(module), log_(log) {}

    /// Completes the module, or throws all the errors.
    void run();

private:
    struct Symbol {
        VariableDecl* variable = nullptr;
        const Type* type = nullptr;
        std::vector<FunctionDecl*> functions;
        bool isAlias = false;       ///< The type's name comes from a typedef.
        bool isLoopCounter = false; ///< Declared by a `for`, so another may take its name.
    };
    using Scope = std::unordered_map<std::string_view, Symbol>;

    /// Thrown on meeting a name whose declaration has had its error already.
    struct KnownError {};

    /// What surrounds the code being checked.
    struct Context {
        std::string prefix; ///< "Outer::Inner::"
        FunctionDecl* function = nullptr;
        std::vector<StmtKind> breakable; ///< The loops and switches.
        std::vector<const VariableDecl*> assigned;
        bool inStateBlock = false; ///< Where an unknown name is the value of a state.
    };

    /// Runs `action`, and records the error that it throws, if any.
    template <class Action>
    void attempt(const Action& action) {
        const size_t scopeCount = scopes_.size();
        try {
            action();
        } catch (const Error& error) {
            record(error);
        } catch (const KnownError&) {
        }
        scopes_.resize(scopeCount);
    }

    // declarations.cpp
    void record(const Error& error);
    const Symbol* find(std::string_view name) const;
    std::string_view qualify(std::string_view name);
    void declare(std::string_view name, const Position& at, Symbol symbol);
    std::string suggest(std::string_view name, std::vector<std::string> more = {}) const;
    void declarations(const std::vector<Declaration>& list);
    void buffer(BufferDecl& buffer);
    void variables(VariableGroup& group, bool isLoopCounter = false);
    void variable(VariableDecl& variable, const TypeSyntax& syntax, const Type& base);
    void checkRegisters(VariableDecl& variable);
    void checkInitializer(VariableDecl& variable);
    void checkAnnotations(VariableDecl& variable);
    void checkStates(StateBlock& block);
    void addUniform(VariableDecl& variable, const TypeSyntax& syntax);
    void checkAttributes(Attributes& attributes);
    void declareFunction(FunctionDecl& function, Type* owner);
    void declareParameters(FunctionDecl& function);
    void defineFunction(FunctionDecl& function);

    // type_syntax.cpp
    const Type& resolve(TypeSyntax& syntax);
    const Type& namedType(TypeSyntax& syntax);
    const Type& vectorOrMatrix(TypeSyntax& syntax);
    const Type& objectType(TypeSyntax& syntax, const ObjectInfo& info);
    const Type& defineStruct(StructDecl& declaration);
    void inherit(Type& type, TypeSyntax& parent);
    void addFields(Type& type, VariableGroup& group);
    const Type& arrayOf(const Type& element, std::span<Expr*> sizes, const Position& at);
    const Type* simpleObject(ObjectKind kind, std::string_view name);
    uint32_t wholeNumber(Expr*& expr, uint32_t lowest, uint32_t highest, std::string_view what);

    // statements.cpp
    void statements(const std::vector<Stmt*>& list);
    void statement(Stmt& stmt);
    void scopedStatement(Stmt& stmt);
    void checkCondition(Expr*& condition);
    void loop(Stmt& stmt);
    void switchStatement(Stmt& stmt);
    void jump(const Stmt& stmt) const;
    void returnStatement(Stmt& stmt);
    static bool alwaysLeaves(const Stmt& stmt);

    // expressions.cpp. Each checks an expression in place, and may put another in its stead.
    const Type& check(Expr*& expr);
    const Type& checkNumeric(Expr*& expr);
    void convert(Expr*& expr, const Type& to);
    void requireConversion(const Type& from, const Type& to, const Position& at);
    void wrapInConversion(Expr*& expr, const Type& to);
    void requireAssignable(const Expr& target, bool byIndex = false);
    void name(Expr& expr);
    Expr* self(const Position& at);
    void unary(Expr& expr);
    const Type& operandType(const Expr& expr, const Type& left, const Type& right);
    void binary(Expr& expr);
    void assignment(Expr& expr);
    void conditional(Expr& expr);
    void index(Expr& expr);
    void member(Expr& expr);
    void swizzle(Expr& expr, const Type& type);
    void cast(Expr& expr);
    void construct(Expr& expr, const Type& type);
    uint64_t flattenList(Expr& list);

    // calls.cpp
    void call(Expr& expr);
    void memberCall(Expr& expr);
    FunctionDecl* chooseOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                                 size_t first, bool mayTruncate);
    [[noreturn]] void noOverload(const Expr& call, std::span<FunctionDecl* const> candidates,
                                 size_t first);
    void bindCall(Expr& call, FunctionDecl& function);
    void bindSignature(Expr& call, const Signature& signature, size_t first);
    void bindOutput(const Expr& argument, const Type& parameter);
    void methodCall(Expr& expr);
    void effectCall(Expr& expr);
    void compileExpression(Expr& expr);

    Module& module_;
    LoadLog& log_;
    std::vector<Diagnostic> errors_;
    std::vector<Scope> scopes_{1};
    Context context_;
    std::vector<const VariableDecl*> globals_;                  ///< The members of $Globals.
    std::vector<const VariableDecl*>* bufferMembers_ = nullptr; ///< Within a cbuffer.
    uint32_t serial_ = 0;
};

} // namespace fxlab::hlsl
