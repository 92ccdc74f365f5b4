#pragma once

#include "hlsl/syntax/tree.hpp"

#include <unordered_map>

/// The scopes of a module and what is declared in them. They outlive the checker, so that a name
/// can be looked up at any place of the text.
namespace fxlab::hlsl {

struct Scope;

/// What a name stands for: a variable, a type, or all the functions of that name.
struct Symbol {
    std::string_view name; ///< Outside functions, with its namespace or class.
    Position at;
    VariableDecl* variable = nullptr;
    const Type* type = nullptr;
    std::vector<FunctionDecl*> functions; ///< The first declaration of each overload.
    bool isAlias = false;                 ///< The type's name comes from a typedef.
    bool isLoopCounter = false;           ///< Declared by a `for`, so another may take its name.

    const Scope* scope = nullptr;
    uint32_t order = 0;               ///< How many symbols of the module were declared before it.
    const Symbol* replaces = nullptr; ///< The earlier symbol of its name in its scope.
};

/// The file, a function or a block; or the body of a namespace or a struct. Those two hold no
/// symbols themselves: they add their `prefix` to names, and pass them to the scope around.
struct Scope {
    const Scope* parent = nullptr;
    SourceRange range;
    std::string_view prefix; ///< "Outer::Inner::"
    const FunctionDecl* function = nullptr;
    Scope* holder = nullptr; ///< The scope that takes this one's declarations, perhaps itself.
    std::unordered_map<std::string_view, Symbol*> symbols;
};

/// What can be named at one place: the first `symbolCount` symbols, seen from `scope`.
struct Environment {
    const Scope* scope = nullptr;
    uint32_t symbolCount = UINT32_MAX;

    /// `name` may have qualifiers. Null if it is not declared.
    const Symbol* find(std::string_view name) const;
    /// Every symbol in reach, hidden ones too, in the order of declaration.
    std::vector<const Symbol*> symbols() const;
};

class SymbolTable {
public:
    SymbolTable();
    SymbolTable(const SymbolTable&) = delete;
    SymbolTable& operator=(const SymbolTable&) = delete;

    Scope& fileScope() { return scopes_.front(); }
    Scope& addBlock(const Scope& parent, const SourceRange& range);
    Scope& addNamespace(const Scope& parent, const SourceRange& range, std::string_view prefix);
    /// Replaces any symbol of that name in the scope's holder.
    Symbol& add(const Scope& scope, Symbol symbol);

    /// The innermost scope around a place, with what is declared before that place.
    Environment environmentAt(const Position& at) const;

private:
    std::deque<Scope> scopes_;
    std::deque<Symbol> symbols_;
};

} // namespace fxlab::hlsl
