#pragma once

#include "hlsl/description.hpp"
#include "hlsl/ir/ops.hpp"
#include "hlsl/syntax/token.hpp"

#include <span>
#include <utility>

/// # The intermediate representation
///
/// A Program is one shader stage as one function. HLSL has no recursion and no pointers, so
/// lowering inlines every call and splits every struct, array, matrix and vector into scalars.
/// What remains is a flat list of instructions in static single assignment (SSA) form. An
/// instruction's position in the list is its Id, and stands for its result.
///
/// ## Values
///
/// A value is one bool, int, uint, float or double. Drivers scalarise anyway, and with scalars
/// constant folding, dead code removal and "which component is read" need no special cases. Only
/// where the hardware takes or gives a vector, as in sampling, is one built (Vector) or taken
/// apart (Extract). Constants, resources and memories are global: they are in the list, so that
/// operands can name them, but they belong to no region and generate no code there.
///
/// ## Control flow
///
/// Control flow is structured, and written in line as in Direct3D's bytecode:
///
///     if %c                    loop
///         ...                      %i = loop_phi %first, %next
///     else                         break_if %done
///         ...                      ...
///     endif                    endloop
///     %x = phi %a, %b          %y = phi %i
///
/// Each If, Else and Loop opens a region, and each instruction records the one that it lies in. A
/// value can be used after its definition until its region closes, and leaves the region only
/// through a Phi. There are no other jumps: lowering turns `break`, `continue` and `return` into
/// boolean values and branches on them. So a pass is a loop over the list, with no graph to build.
///
/// ## Memory
///
/// What cannot be a set of SSA values is a Memory, an array of 32-bit words: constant buffers,
/// groupshared variables, large arrays written through a computed index, and constant tables.
///
/// ## Life of a program
///
/// The Builder folds constants and shares equal instructions as lowering appends them. Nothing is
/// ever deleted: findLive() says which instructions matter once linking has decided which outputs
/// are read, and later steps pass over the rest. schedule() orders the live ones for the SPIR-V
/// writer. validate() checks the rules above, and print() shows a program as text.
///
/// Each instruction knows the source position that it came from. One that is shared has the
/// position of its first use.
namespace fxlab::hlsl::ir {

/// An instruction, and its result.
using Id = uint32_t;
constexpr Id none = 0;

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
    Id region = none;      ///< The If, Else or Loop that it lies in.
    uint32_t position = 0; ///< An index into Program::positions; 0 if it has none.
    uint64_t immediate = 0;
    bool precise = false; ///< A `precise` value depends on it, so it must be computed as written.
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
    std::vector<Position> positions = {{}}; ///< Valid while the module is.
    std::vector<Memory> memories;
    std::vector<ConstantBuffer> buffers;
    std::vector<Binding> resources;
    std::vector<Varying> inputs;
    std::vector<Varying> outputs;
    bool prints = false; ///< The source calls printf.

    const Instruction& operator[](Id id) const { return instructions[id]; }
    std::span<const Id> operandsOf(Id id) const {
        return {operands.data() + instructions[id].firstOperand, instructions[id].operandCount};
    }
    const Position& positionOf(Id id) const { return positions[instructions[id].position]; }
};

/// Whether an instruction reads neighbouring pixels: a derivative, or a sample that picks its mip.
bool usesDerivatives(const Program& program, Id id);

/// For each instruction, whether it is one of `roots` or they depend on it: through operands,
/// through the conditions under which they run, or through stores to a Memory that they read.
std::vector<bool> findDependencies(const Program& program, std::span<const Id> roots);

/// The instructions that matter in themselves: wanted outputs, and other visible effects.
std::vector<Id> findEffects(const Program& program);

/// For each instruction, whether an effect depends on it.
std::vector<bool> findLive(const Program& program);

/// The live instructions in the order to write them. Loop-invariant code is hoisted out of
/// its loop: fxc does that, so authors rely on it, and lavapipe does not.
std::vector<Id> schedule(const Program& program, const std::vector<bool>& live);

} // namespace fxlab::hlsl::ir
