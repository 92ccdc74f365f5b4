#pragma once

#include "hlsl/module.hpp"

namespace fxlab::lsp {

enum class EntityKind : uint8_t {
    Variable,
    Parameter,
    Field,
    Function,
    Method,
    Struct,
    Alias,
    Namespace,
    Macro,
    Buffer,
    Intrinsic,
    BuiltInMethod,
    Swizzle,
    StateValue,
};

/// What a name in the text stands for. Of the pointers, those are set that suit its kind.
struct Entity {
    EntityKind kind = EntityKind::Variable;
    std::string_view name;
    /// Where it is first declared, which is its identity. Without a source if it is built in.
    hlsl::Position declaredAt;
    const hlsl::VariableDecl* variable = nullptr;
    const hlsl::FunctionDecl* function = nullptr;
    const hlsl::Type* type = nullptr; ///< The type itself, or the object of a built-in method.
    const hlsl::MacroDefinition* macro = nullptr;
    const hlsl::Expr* expr = nullptr; ///< The checked expression, where the name is in one.
};

/// A name, where its characters are written. That may be in the body of a macro.
struct Occurrence {
    hlsl::Position at;
    Entity entity;
    bool isDeclaration = false;
    bool isPasted = false; ///< Made by `##`, so `at` is only the use of the macro.
};

/// Every name of a module whose meaning is known, by file and then in the order of the text.
std::vector<Occurrence> findOccurrences(const hlsl::Module& module);

Entity entityOf(const hlsl::Module& module, const hlsl::VariableDecl& variable);
Entity entityOf(const hlsl::Module& module, const hlsl::FunctionDecl& function);
/// For a symbol of functions, the first of them.
Entity entityOf(const hlsl::Module& module, const hlsl::Symbol& symbol);
Entity entityOf(const hlsl::MacroDefinition& macro);

} // namespace fxlab::lsp
