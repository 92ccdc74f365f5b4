#pragma once

#include "hlsl/module.hpp"

namespace fxlab::hlsl {

/// An expression from outside a module's text, such as a debugger's watch, checked as if it stood
/// within it. It points into that module, which must outlive it.
struct Fragment {
    const Expr* expr = nullptr; ///< Of errorType() if it is in error; never null.
    std::vector<Diagnostic> errors;
    std::shared_ptr<const Module> storage; ///< Owns the nodes.
};

/// Parses and checks `text` with the variables, functions, types and macros that are known at a
/// place in the module, such as `stmt.range.endPosition()`. It may not assign to anything.
Fragment checkExpression(const Module& module, const Position& at,
                         const std::shared_ptr<const Source>& text);

/// The macros that are defined at a place. One from another file counts wherever that is included.
std::vector<const MacroDefinition*> macrosAt(const Module& module, const Position& at);

} // namespace fxlab::hlsl
