#pragma once

#include "hlsl/description.hpp"

#include <span>
#include <utility>

/// One stage as a single function of scalar instructions in static single assignment form, with
/// structured control flow. Calls, structs, matrices and variables are gone by then.
namespace fxlab::hlsl::ir {

/// An instruction, and its result.
using Id = uint32_t;
constexpr Id none = 0;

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

enum class AtomicOp : uint8_t {
    Add,
    And,
    Or,
    Xor,
    Min,
    Max,
    UnsignedMin,
    UnsignedMax,
    Exchange,
    CompareExchange
};
/// Whether the author wants a branch flattened or a loop unrolled, or else kept.
enum class Hint : uint8_t { None, Remove, Keep };
enum BarrierBits : uint8_t { GroupMemory = 1, DeviceMemory = 2, GroupSync = 4 };

/// The positions of an image instruction's operands. Those that do not apply are none.
enum ImageOperand : uint8_t {
    Image,
    Sampler,
    Coordinate,
    Reference, ///< The depth to compare with.
    Texel,     ///< To write.
    Bias,
    Lod,
    GradientX,
    GradientY,
    Offset,
    SampleIndex,
    ImageOperandCount
};

using ImageOperands = std::array<Id, ImageOperandCount>;

struct Instruction {
    Op op = Op::Constant;
    Scalar type = Scalar::Uint;
    uint8_t width = 1; ///< Components in the result.
    uint8_t operandCount = 0;
    uint32_t firstOperand = 0;
    Id region = none; ///< The If, Else or Loop that it lies in.
    uint64_t immediate = 0;
};

/// An array of 32-bit words.
struct Memory {
    enum class Kind : uint8_t { Constants, Shared, Local, Table };

    Kind kind = Kind::Local;
    uint32_t words = 0;
    std::string name;
    std::vector<uint32_t> contents; ///< Of a table.
    uint32_t buffer = 0;            ///< For constants, an index into Program::buffers.
};

/// The values that the pipeline itself gives or takes.
enum class BuiltIn : uint8_t {
    None,
    Position,
    PointSize,
    ClipDistance,
    CullDistance,
    VertexId,
    InstanceId,
    PrimitiveId,
    InvocationId,
    Layer,
    Viewport,
    OuterFactor,
    InnerFactor,
    DomainLocation,
    PixelPosition,
    FrontFacing,
    SampleIndex,
    Coverage,
    Depth,
    DispatchThreadId,
    GroupId,
    GroupThreadId,
    GroupIndex,
};

struct Interpolation {
    bool flat = false;
    bool noPerspective = false;
    bool centroid = false;
    bool perSample = false;
};

/// One input or output: a built-in, or else what linking gives a location.
struct Varying {
    SignatureElement element;
    BuiltIn builtIn = BuiltIn::None;
    Interpolation interpolation;
    uint32_t vertices = 0;   ///< The array's size, if there is one value for each vertex.
    uint32_t arrayStart = 0; ///< Where it begins in a built-in that is an array.
    uint32_t blendIndex = 0; ///< 1 for the second source of dual-source blending.
    uint8_t wanted = 0xF;    ///< A bit for each component of an output that something reads.
};

enum class Domain : uint8_t { Triangle, Quad, Isoline };
enum class Partitioning : uint8_t { Integer, Pow2, FractionalEven, FractionalOdd };
enum class DepthPromise : uint8_t { None, Greater, Less };

/// What a stage's attributes and parameters say about how it runs.
struct Modes {
    Domain domain = Domain::Triangle;
    Partitioning partitioning = Partitioning::Integer;
    bool clockwise = true;
    Primitive input = Primitive::Triangle;
    Primitive output = Primitive::Triangle;
    uint32_t inputVertices = 0;
    uint32_t outputVertices = 0;
    uint32_t instances = 1;
    std::array<uint32_t, 3> threads = {1, 1, 1};
    bool earlyDepth = false;
    DepthPromise depth = DepthPromise::None;
};

/// A resource, with what SPIR-V needs to know beyond its description.
struct Binding {
    Resource resource;
    bool normalized = false;
    bool coherent = false;
};

struct Program {
    Stage stage = Stage::Vertex;
    Modes modes;
    std::vector<Instruction> instructions = {{}};
    std::vector<Id> operands;
    std::vector<Memory> memories;
    std::vector<ConstantBuffer> buffers;
    std::vector<Binding> resources;
    std::vector<Varying> inputs;
    std::vector<Varying> outputs;

    const Instruction& operator[](Id id) const { return instructions[id]; }
    std::span<const Id> operandsOf(Id id) const {
        return {operands.data() + instructions[id].firstOperand, instructions[id].operandCount};
    }
};

constexpr bool isGlobal(Op op) {
    return op <= Op::Handle;
}

/// For each instruction, whether a wanted output or another effect depends on it.
std::vector<bool> findLive(const Program& program);

/// The live instructions in the order to write them. What a loop would work out anew on each turn
/// goes before it: fxc does that, so authors rely on it, and lavapipe does not.
std::vector<Id> schedule(const Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::ir
