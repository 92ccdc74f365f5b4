#pragma once

#include "hlsl/debug/value.hpp"

/// What one run of a shader did, statement by statement, as plain data.
namespace fxlab {

constexpr size_t maxTraceSteps = 50'000;

/// A parameter, a local or a static variable.
struct TraceVariable {
    std::string name;
    std::shared_ptr<const ValueType> type;
    uint32_t firstLine = 0; ///< Of its scope.
    uint32_t lastLine = 0;
    bool isStatic = false;
};

/// One call of a function, as it ran.
struct TraceCall {
    std::string function;
    std::optional<uint32_t> caller; ///< Into ShaderTrace::calls. None for an entry point.
    Location calledAt;              ///< The caller's statement.
    uint32_t depth = 0;             ///< The number of its callers.
    std::string title; ///< Of an entry point that runs several times: "control point 2".
};

/// One assignment. Its name is what was assigned to, with the values of its indices: "a[2].xy".
struct TraceChange : NamedValue {
    /// Into ShaderTrace::variables. None for groupshared memory, a resource or a very large array.
    std::optional<uint32_t> variable;
    std::vector<uint32_t> components; ///< Of that variable, one for each number.
};

/// One statement as it ran. It comes after the steps of the functions that it calls.
struct TraceStep {
    enum class Kind : uint8_t {
        Call,      ///< A function begins, and its parameters get their values.
        Statement, ///< Also the increment of a `for`.
        Condition, ///< Of an `if`, a loop or a `switch`.
        Return,
        Discard, ///< The pixel is discarded here, so no step follows.
    };

    Kind kind = Kind::Statement;
    Location location;
    uint32_t call = 0; ///< Into ShaderTrace::calls.
    std::vector<TraceChange> changes;
    std::vector<NamedValue> reads;     ///< Of uniforms, groupshared memory, textures and buffers.
    std::optional<ShaderValue> result; ///< The condition, or what is returned.
    std::vector<NamedValue> watches;   ///< Those of this line, each named by its expression.
    std::vector<std::string> printed;
};

/// The first NaN or infinity.
struct NotFiniteValue {
    uint32_t step = 0;
    std::string reason; ///< Such as "normalize((0, 0, 0)) is NaN: the vector has no length".
    /// False if no variable or output ever held one, as when saturate() turns a NaN into 0.
    bool stored = true;
};

/// A vertex that a geometry shader emitted, or a hull shader's control point.
struct TraceVertex {
    std::vector<NamedValue> outputs; ///< By semantic.
    uint32_t strip = 0;              ///< Counts up at each RestartStrip().
};

struct ShaderTrace {
    Stage stage = Stage::Pixel;
    std::vector<TraceVariable> variables;
    std::vector<TraceCall> calls;
    std::vector<TraceStep> steps;
    /// By semantic, as the source spells it. Of a hull shader, the patch constants. Of a compute
    /// shader, the elements of resources that it assigned to.
    std::vector<NamedValue> outputs;
    std::vector<TraceVertex> vertices;
    std::optional<NotFiniteValue> firstNotFinite;
    bool discarded = false;
    bool cut = false; ///< It had too many steps, and the last are missing. The outputs are whole.
};

/// Follows the values of a trace's variables through its steps.
class TraceReplay {
public:
    explicit TraceReplay(const ShaderTrace& trace) : trace_(trace) {}

    /// Goes to just after a step. Going forward costs only the steps between.
    void seek(size_t step);

    /// The whole value of each variable that the step changed, and each element of shared memory
    /// or of a resource.
    std::vector<NamedValue> changed() const;
    /// The variables in scope in the step's call, or in the one so many callers up; statics last.
    std::vector<NamedValue> visible(uint32_t callersUp = 0) const;

private:
    const ShaderTrace& trace_;
    size_t next_ = 0;
    std::vector<ShaderValue> values_;
    std::vector<std::optional<uint32_t>> callOfVariable_; ///< That last assigned to it.
};

} // namespace fxlab
