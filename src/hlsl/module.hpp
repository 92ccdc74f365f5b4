#pragma once

#include "hlsl/compiler.hpp"
#include "hlsl/uniforms.hpp"

namespace fxlab::hlsl {

/// A checked file. Nothing in it changes afterwards.
struct Module {
    std::shared_ptr<const Source> source;
    Texts texts;
    Tree tree;
    std::vector<const FunctionDecl*> functions; ///< Those with a body, in the order of the source.
    /// The variables that a stage sets up before its entry point runs: statics, and uniforms that
    /// the code assigns to.
    std::vector<const VariableDecl*> statics;
    Uniforms uniforms;
    std::vector<const Expr*> compileExpressions;
    std::vector<Technique> techniques;
};

/// The function that an entry point names. Throws if there is none.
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
