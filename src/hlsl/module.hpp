#pragma once

#include "hlsl/compiler.hpp"
#include "hlsl/symbols.hpp"
#include "hlsl/syntax/preprocessor.hpp"
#include "hlsl/uniforms.hpp"

namespace fxlab::hlsl {

/// A checked file, with or without errors. Nothing in it changes afterwards.
struct Module {
    std::shared_ptr<const Source> source;
    std::vector<Diagnostic> errors;
    TextArena texts;
    PreprocessorRecord preprocessor;
    Tree tree;
    SymbolTable symbols;
    std::vector<const FunctionDecl*> functions; ///< Those with a body, in the order of the source.
    /// The variables that a stage sets up before its entry point runs: statics, and uniforms that
    /// the code assigns to.
    std::vector<const VariableDecl*> statics;
    Uniforms uniforms;
    std::vector<const Expr*> compileExpressions;
    std::vector<Technique> techniques;
};

/// The function with a body that has this name; of several overloads the last, as in fxc.
const FunctionDecl* findFunction(const Module& module, std::string_view name);

/// The function that an entry point names. Throws if there is none, or if the module has errors.
const FunctionDecl& functionOf(const Module& module, const EntryPoint& entry);

/// The entry point that one of the module's compile expressions stands for.
EntryPoint entryPointOf(const Module& module, const Expr& compileExpression);

/// Whether a parameter of an entry point comes from the application, and not from the pipeline.
inline bool isUniformParameter(const VariableDecl& parameter) {
    const Type& type = *parameter.type;
    return parameter.modifiers.has(Modifier::Uniform) ||
           (type.hasObjects && !type.isStream() && !type.is(ObjectKind::Interface));
}

} // namespace fxlab::hlsl
