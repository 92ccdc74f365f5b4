#pragma once

#include "lsp/project/analysis.hpp"

/// Declarations and signatures as text, for hover, completion and signature help.
namespace fxlab::lsp {

struct CallSignature {
    std::string result;
    std::string name;
    std::vector<std::string> parameters;
    std::string summary;

    /// "float3 lerp(float3 a, float3 b, float3 t)"
    std::string label() const;
};

CallSignature signatureOf(const hlsl::FunctionDecl& function);
CallSignature signatureOf(const hlsl::MacroDefinition& macro);
/// With the types that one checked call of an intrinsic has.
CallSignature signatureOfCall(const hlsl::Expr& call);
/// One for each overload. T stands for any scalar, vector or matrix.
std::vector<CallSignature> intrinsicSignatures(std::string_view name);
std::vector<CallSignature> methodSignatures(const hlsl::Type& object, std::string_view name);

/// As HLSL would declare it. Empty for what is built in.
std::string declarationText(const Entity& entity);

/// The `//` comment at the end of a declaration's line, or else the lines of one just above it.
std::string commentOn(const Analysis& analysis, const hlsl::Position& declaration);

} // namespace fxlab::lsp
