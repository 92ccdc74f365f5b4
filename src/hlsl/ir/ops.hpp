#pragma once

#include <cstdint>
#include <string_view>

/// The opcodes, and the one table that says what kind of instruction each is. The order of the
/// enum means nothing: ask traitsOf().
namespace fxlab::hlsl::ir {

enum class Op : uint8_t {
    // Available everywhere. The immediate tells them apart.
    Constant, ///< The bits of a double, which holds any scalar exactly.
    Unset,    ///< What a variable holds before it is set: zero, and a warning.
    Resource, ///< An index into Program::resources.
    Memory,   ///< An index into Program::memories.
    Handle,   ///< Another object, known only while lowering.

    // Arithmetic. The operands' type says whether it is signed, unsigned or floating.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    And,
    Or,
    Xor,
    Not,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    IsNan,
    IsInf,
    Select,
    Convert,
    Bitcast,
    Min,
    Max,
    Abs,
    Floor,
    Ceil,
    Trunc,
    Round,
    Fract,
    Sqrt,
    InverseSqrt,
    Exp2,
    Log2,
    Pow,
    Sin,
    Cos,
    Tan,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Fma,
    CountBits,
    ReverseBits,
    LowestBit,
    HighestBit,
    Ddx,
    Ddy,
    DdxFine,
    DdyFine,
    PackHalves,
    UnpackHalves,
    PackDouble,
    UnpackDouble,
    Vector,  ///< Only instructions that need a vector get one.
    Extract, ///< The immediate is the component.

    // The immediate is 4 * varying + component.
    Input,           ///< (vertex or none)
    InputAtCentroid, ///< ()
    InputAtSample,   ///< (sample)
    InputAtOffset,   ///< (offset)

    // (resource or memory, index or none, ...). The word meant is immediate + index, where the
    // index into a constant buffer counts registers.
    Load,
    BufferWords,

    // With the operands of ImageOperand.
    Sample,
    Gather, ///< The immediate is the channel.
    Fetch,
    ImageSize,
    ImageLevels,
    ImageSamples,
    ImageLod,

    // These have an effect.
    Output,     ///< (vertex or none, value)
    Store,      ///< (resource or memory, index or none, value)
    ImageWrite, ///< With the operands of ImageOperand.
    Atomic,     ///< (resource or memory, word or texel, value, comparand); AtomicOp is immediate.
    Count,      ///< (resource, step): adds to the hidden counter, and gives its old value.
    Discard,    ///< (condition)
    Barrier,    ///< The immediate holds BarrierBits.
    Emit,
    Cut,

    If, ///< (condition); an Else and an EndIf always follow.
    Else,
    EndIf,
    Loop,    ///< Its immediate, like that of an If, is a Hint.
    LoopPhi, ///< (first value, next value); right after its Loop.
    Exit,    ///< (condition); leaves the loop, in which it lies directly.
    EndLoop,
    Phi, ///< A value for each arm, or each Exit, of the If or Loop in its immediate.
};

enum class OpKind : uint8_t {
    Global,     ///< It has no place in the code, and is in scope everywhere.
    Arithmetic, ///< It computes a value from its operands.
    Input,      ///< It reads a varying.
    Memory,     ///< It works on a Memory or a buffer, which is its first operand.
    Image,      ///< It has the operands of ImageOperand.
    Pipeline,   ///< It tells the pipeline something, such as an output or a discard.
    Control,    ///< It is a part of a branch or a loop.
};

struct OpTraits {
    enum Flag : uint8_t {
        NoResult = 1,
        Effect = 2, ///< It matters though nothing uses its result.
        Commutative = 4,
        Predicate = 8,   ///< It gives a bool, whatever its operands are.
        Derivative = 16, ///< It reads neighbouring pixels. A Sample may too: see usesDerivatives().
    };
    static constexpr uint8_t anyCount = 0xFF;

    std::string_view name; ///< As the printer writes it.
    OpKind kind = OpKind::Global;
    uint8_t operands = 0; ///< How many it has, counting those that are none; or anyCount.
    int flags = 0;

    bool has(Flag flag) const { return (flags & flag) != 0; }
};

OpTraits traitsOf(Op op);

inline OpKind kindOf(Op op) {
    return traitsOf(op).kind;
}

inline bool isGlobal(Op op) {
    return kindOf(op) == OpKind::Global;
}

} // namespace fxlab::hlsl::ir
