#pragma once

#include "hlsl/library/components.hpp"
#include "hlsl/syntax/tree.hpp"

#include <functional>

namespace fxlab::hlsl {

class StageIo;
struct LoweredStage;
struct Surroundings;

/// Lowering dissolves statements, calls and variables. An observer is told of each as that
/// happens, with the instructions that hold its values, and may append instructions of its own.
/// It hears of a statement once for each place where it is inlined or unrolled.
class LoweringObserver {
public:
    /// What an attempt at a stage is built with.
    struct Attempt {
        ir::Builder& builder;
        StageIo& io;
        LoweredStage& stage;
        const Surroundings& surroundings;
        std::function<Value(const Expr&)> evaluate; ///< With the variables as they are now.
        std::function<ir::Id()> isRunning; ///< False where the last statement has jumped away.
    };

    /// A write to a variable or to a part of one, or to an element of a resource.
    struct Assignment {
        const VariableDecl* variable = nullptr; ///< Null for a resource or a temporary.
        const Expr* target = nullptr;           ///< Null where a variable gets its first value.
        const Value& value;                     ///< Empty if a new variable is left unset.
        Packing packing = Packing::Components;  ///< The unit of the offsets.
        std::vector<uint32_t> offsets;          ///< Of each component, within the variable.
        /// Indices that are known only at run time, with what each adds to the offsets for a step.
        std::vector<std::pair<ir::Id, uint32_t>> strides;
    };

    /// Where a function's results go.
    enum class Destination : uint8_t { Stage, ControlPoint, PatchConstants, Stream };

    /// What one output parameter, return value or appended vertex holds.
    struct Result {
        const VariableDecl& variable;
        const Type& type;
        const Value& value;
    };

    /// Code that Direct3D would not run as a part of a function's statements.
    enum class Phase : uint8_t { Statements, StaticInitializers, HullReplay };

    virtual ~LoweringObserver() = default;

    /// Lowering may give up and start again, so this voids all that came before it.
    virtual void beginStage(const Attempt& /*attempt*/) {}
    virtual void setPhase(Phase /*phase*/) {}
    /// Comes before the results are written.
    virtual void output(Destination /*destination*/, std::span<const Result> /*results*/) {}
    /// Whether an effect is the observer's own. The shader is checked as if those were not there.
    virtual bool added(ir::Id /*effect*/) const { return false; }
    /// `shaderLive` says which instructions the shader itself needs.
    virtual void endStage(const std::vector<bool>& /*shaderLive*/) {}

    /// The parameters are assigned next, and then beginBody() follows.
    virtual void beginCall(const FunctionDecl& /*function*/) {}
    virtual void beginBody() {}
    virtual void endCall() {}
    virtual void beginStatement(const Stmt& /*stmt*/) {}
    /// A simple statement has run, or the condition or the increment of a compound one. `value` is
    /// the condition or what is returned, if there is such a thing, and `expr` gave it.
    virtual void step(const Expr* /*expr*/, const Value& /*value*/) {}
    virtual void endStatement() {}

    virtual void assign(const Assignment& /*assignment*/) {}
    /// An Index expression's index. This comes before the read or the assignment that it is for.
    virtual void index(const Expr& /*expr*/, const Value& /*index*/) {}
    /// A variable, a part of one or an element of a resource is read.
    virtual void read(const Expr& /*expr*/, const Value& /*value*/) {}
    /// A binary operator, an intrinsic or a method is applied.
    virtual void operation(const Expr& /*expr*/, std::span<const Components> /*operands*/,
                           const Value& /*result*/) {}
    /// Both arms of `?:` are computed. Until endArm(), results count only where `chosen` is true.
    virtual void beginArm(const Components& /*chosen*/) {}
    virtual void endArm() {}
    /// `arguments` are those after the format.
    virtual void print(const Expr& /*call*/, std::span<const Value> /*arguments*/) {}
    /// Comes before the Discard instruction.
    virtual void discard(ir::Id /*condition*/) {}
    /// Control flow is about to split or join.
    virtual void endBlock() {}
};

} // namespace fxlab::hlsl
