#pragma once

#include "hlsl/library/library.hpp"
#include "hlsl/syntax/tree.hpp"

/// Reads the signatures in the tables of intrinsics and methods.
namespace fxlab::hlsl {

/// The types that one call takes and gives.
struct Signature {
    struct Parameter {
        const Type* type;
        bool isOutput;
    };
    const Type* result = nullptr;
    std::vector<Parameter> parameters;
};

/// These set the call's `intrinsic` or `method`, or throw. Its operands must have their types.
Signature matchIntrinsic(Expr& call, std::span<const Intrinsic> overloads);
Signature matchMethod(Expr& call);

/// The type that a word of a method's signature stands for on an object. Null for a sampler, and
/// for a parameter that the object does not take.
const Type* typeOfMethodWord(std::string_view word, const Type& object);

/// How many scalars and objects the expressions hold together.
uint64_t totalComponents(std::span<Expr* const> values);

/// "float3, int"
std::string spellTypes(std::span<Expr* const> arguments);

} // namespace fxlab::hlsl
