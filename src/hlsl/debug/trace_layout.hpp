#pragma once

#include "hlsl/debug/trace.hpp"

#include <span>

/// What an instrumented stage writes to its trace buffer, and what that means.
///
/// The buffer is a header and two logs. A log is a run of records, each of which an invocation
/// appends with one atomic addition, so those of one invocation are in order.
///
/// - A record in the step log stands for one basic block: a word with its type and its invocation,
///   and then only those SSA values that no record on the way to it has held. All else about the
///   block's statements is known when compiling, and is here as its events.
/// - A record in the result log stands alone: its type, its invocation, that one's key, and all
///   its values. Outputs and printf go there, so they survive when the step log is full.
namespace fxlab {

/// Tells a stage's invocations apart, and orders them:
///
///     vertex    instance, vertex
///     hull      instance, patch, control point
///     domain    instance, patch, the bits of v, the bits of u
///     geometry  instance, primitive or patch, its place in the patch, geometry instance
///     pixel     y, x, instance, primitive
///     compute   z, y, x
using InvocationKey = std::array<uint32_t, 4>;

constexpr std::string_view traceBufferName = "$trace";

/// The first words of a trace buffer.
struct TraceHeader {
    static constexpr uint32_t resultWords = 1U << 19;
    static constexpr uint32_t stepWords = 1U << 20;

    uint32_t stepCursor = 0;
    uint32_t resultCursor = 0;
    uint32_t invocations = 0; ///< Those that record number themselves from 1.
    uint32_t stepCapacity =
        0; ///< stepWords, or 0 if only a list of the invocations, or printf, is wanted.
    InvocationKey first{}; ///< Invocations record if their key is from this one
    InvocationKey last{};  ///< to this one.

    uint64_t bufferBytes() const {
        return sizeof(TraceHeader) + uint64_t{4} * (resultWords + stepCapacity);
    }
};

struct TraceLayout {
    /// One scalar of an event.
    struct Operand {
        enum class Kind : uint8_t { Unknown, Constant, Recorded };

        Kind kind = Kind::Unknown;
        Scalar scalar = Scalar::Uint;
        uint32_t id = 0;   ///< Of the SSA value. It means the last that was recorded under this id.
        double number = 0; ///< Of a constant.
    };

    /// A value with a name, in which each "{}" stands for one of the indices.
    struct Item {
        std::string name;
        std::vector<Operand> indices;
        std::shared_ptr<const ValueType> type;
        std::vector<Operand> operands;
    };

    /// Where an assignment goes within a variable.
    struct Target {
        uint32_t variable = 0;
        std::vector<uint32_t> offsets;
        std::vector<std::pair<Operand, uint32_t>> strides; ///< Each product adds to the offsets.
        /// If the offsets count words: each component's. Otherwise they count components.
        std::shared_ptr<const std::vector<uint32_t>> wordOfComponent;
    };

    struct Event {
        enum class Kind : uint8_t {
            Step, ///< Ends a step of kind `step`. An item is its result.
            Assign,
            Read,
            ResourceWrite, ///< An Assign that is also an output.
            Check,         ///< The items are an operation's operands. `condition` is a Finiteness.
            Watch,
            Print,
            Discard,
            End, ///< Of the invocation's steps.
            Outputs,
            ControlPoint,
            Emit,
            RestartStrip,
            Origin, ///< See TracedInvocation::origin.
        };

        Kind kind = Kind::Step;
        TraceStep::Kind step = TraceStep::Kind::Statement; ///< Call, also for a parameter's Assign.
        bool inPatchConstants = false;
        uint32_t depth = 0; ///< Of calls.
        Location location;  ///< Of the statement.
        std::string text;   ///< A function's or an operator's name, or a format.
        std::vector<Item> items;
        Operand condition{Operand::Kind::Constant, Scalar::Uint, 0, 1}; ///< It happens unless 0.
        std::optional<Target> target;
        bool beforeStep = false; ///< For a watch: it belongs to the next step, not the last.
        Location calledAt;       ///< For a call.
    };

    enum Finiteness : uint8_t { Finite, Infinite, Nan };

    struct Record {
        std::vector<Operand> stored; ///< The values that follow its head.
        size_t words = 0;            ///< That they take. A double takes two.
        std::vector<Event> events;
    };

    static constexpr uint32_t typeBits =
        16; ///< Of a step record's head; the rest is its invocation.

    Stage stage = Stage::Vertex;
    uint32_t binding = 0;
    uint32_t idLimit = 0; ///< Above every operand's id.
    std::vector<TraceVariable> variables;
    std::vector<Record> records = {{}}; ///< By type. Type 0 ends a log.
};

/// One invocation that recorded something.
struct TracedInvocation {
    uint32_t number = 0;
    InvocationKey key{};
    bool discarded = false;
    /// After the tessellator: the domain locations of its primitive's corners, or else its own.
    std::vector<std::array<double, 2>> origin;
    std::vector<std::pair<Location, std::string>> printed;
};

/// Reads a trace buffer. Both arguments must outlive it.
class TraceReader {
public:
    TraceReader(const TraceLayout& layout, std::span<const uint32_t> words);

    /// In the order of their keys.
    std::vector<TracedInvocation> invocations() const;
    /// Whether some results were lost for lack of room.
    bool overflowed() const { return header_.resultCursor > TraceHeader::resultWords; }

    /// Of one invocation; or of several, in order, such as the control points of a patch.
    ShaderTrace trace(std::span<const TracedInvocation> invocations) const;

private:
    const TraceLayout& layout_;
    TraceHeader header_;
    std::span<const uint32_t> results_;
    std::span<const uint32_t> steps_;
};

} // namespace fxlab
