#pragma once

#include "hlsl/library/components.hpp"
#include "hlsl/syntax/tree.hpp"

#include <functional>

/// The intrinsics, and the methods of built-in objects. One row of a table gives the checker a
/// function's signature, and the evaluator its instructions.
namespace fxlab::hlsl {

class LoweringObserver;

/// Thrown where a value is needed that is known only at run time. Unrolling a loop may help.
struct NotConstant {
    Position at;
    std::string message;
};

/// What the stage being compiled lends to the library.
struct StageHooks {
    std::function<void(ir::Id stream, const Value& vertex)> emit;
    ir::Id rasterizedStream = ir::none;
    uint32_t samples = 1; ///< Of the render targets.
    LoweringObserver* observer = nullptr;

    void discardIf(ir::Builder& builder, ir::Id condition) const;
};

/// One call, with its arguments converted to the types of the signature.
struct Call {
    const Expr& expr;
    ir::Builder& builder;
    const StageHooks& hooks;
    std::vector<Components>
        arguments; ///< A method's object comes first. The callee fills the outputs.

    Components& operator[](size_t i) { return arguments[i]; }
    const Type& typeOf(size_t i) const { return *expr.operands[i]->type; }
    Components wrap(Value ids) const { return {builder, std::move(ids)}; }
    Components number(Scalar type, double value) const {
        return wrap({builder.constant(type, value)});
    }
    Components nothing() const { return wrap({}); }
    /// The first components of an instruction's result.
    Components unpack(ir::Id vector, size_t count) const;
};

/// The common base of a call is the widest among its arguments, and then made one of these.
enum class Numbers : uint8_t {
    Float,      ///< Integers and doubles become floats.
    Real,       ///< Integers become floats.
    Arithmetic, ///< Bools become ints.
    Integer,    ///< Floats become uints.
    Word,       ///< Only types of 32 bits will do.
    Any,
};

/// A signature such as "T(T, out T)" is made of these words, besides plain types:
///   T                 the common shape and base of the arguments
///   V, M              likewise, but no matrix; no vector
///   S, V3, V4         a scalar or a vector of the common base
///   First             like S, but a vector's first component will do
///   boolT, intT, ...  the common shape with a fixed base
///   Target            the variable of an atomic operation
///   any, product, transposed   for mul() and transpose()
struct Intrinsic {
    std::string_view name;
    std::string_view signature;
    Numbers numbers = Numbers::Float;
    Components (*lower)(Call&) = nullptr; ///< Null for an atomic operation, which needs a place.
    ir::AtomicOp atomic = ir::AtomicOp::Add;
};

/// The words of a method's signature name what an argument is for; the object decides its type.
/// Parameters after a '[' may be left out. GetDimensions, which has many forms, has no signature.
struct Method {
    std::string_view name;
    std::string_view signature;
    bool (*appliesTo)(const ObjectInfo&);
    Components (*lower)(Call&);
};

struct Pattern {
    struct Parameter {
        std::string_view word;
        bool isOutput;
    };
    std::string_view result;
    std::vector<Parameter> parameters;
    size_t required = 0;
};

/// Leaves out the optional offset where `object` takes none.
Pattern parsePattern(std::string_view signature, const ObjectInfo& object = {});

std::span<const Intrinsic> findIntrinsics(std::string_view name);
std::vector<std::string> intrinsicNames();
std::span<const Intrinsic> textureIntrinsics(); ///< tex2D and its kin.
std::span<const Method> allMethods();

/// How many numbers a texture's size has.
uint32_t sizesOf(const ObjectInfo& texture);

/// The resource that a value stands for. Throws NotConstant if that cannot be told.
Resource& resourceOf(ir::Builder& builder, ir::Id value, const Position& at);

/// Where an element of a buffer begins. A huge index stays out of range, and does not wrap round.
ir::Id firstWordOf(ir::Builder& builder, ir::Id index, uint32_t stride);

/// An element of a texture or a typed buffer.
Value readTexel(ir::Builder& builder, const Type& element, ir::ImageOperands operands);
void writeTexel(ir::Builder& builder, ir::Id image, ir::Id coordinate, const Value& texel);

/// `address` is a word of a buffer or of shared memory, or a texel. Returns the old value.
ir::Id applyAtomic(ir::Builder& builder, ir::AtomicOp op, ir::Id memory, ir::Id address,
                   ir::Id value, ir::Id comparand);

/// Where a sample lies from the pixel's centre, in Direct3D's standard patterns.
Components samplePosition(Call& call, const Components& samples, const Components& index);

} // namespace fxlab::hlsl
