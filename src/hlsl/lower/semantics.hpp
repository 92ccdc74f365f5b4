#pragma once

#include "base/load_log.hpp"
#include "hlsl/ir/program.hpp"
#include "hlsl/syntax/tree.hpp"

/// What semantics mean: how a parameter falls into the vectors of a signature, and which of those
/// the pipeline itself gives or takes.
namespace fxlab::hlsl {

/// One vector of a parameter.
struct Element {
    SignatureElement signature;
    ir::Interpolation interpolation;
    std::vector<uint32_t> components; ///< Where in the parameter's value each one is.
};

/// `type` is the variable's own, or that of one of its vertices. Throws if a semantic is missing,
/// and suggests the `usual` one.
std::vector<Element> elementsOf(const VariableDecl& variable, const Type& type,
                                std::string_view usual = "TEXCOORD0");

/// Any name is a valid semantic, but one that only looks like a system value is surely a slip.
void warnIfMisspelt(const SignatureElement& element, LoadLog& log);

/// As in messages: "TEXCOORD0", "SV_POSITION".
std::string spell(const SignatureElement& element);

struct SystemValue {
    std::string_view semantic;
    ir::BuiltIn builtIn;
    Scalar scalar;
    uint32_t components; ///< 0 if the declaration decides.
    uint8_t stages;      ///< A bit for each.
};

/// An input that the pipeline makes itself, such as SV_VertexID.
const SystemValue* findGenerated(std::string_view semantic, Stage stage);
/// An output that the pipeline acts on, such as SV_Position.
const SystemValue* findConsumed(std::string_view semantic, Stage stage);

} // namespace fxlab::hlsl
