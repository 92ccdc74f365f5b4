#pragma once

#include "hlsl/library/library.hpp"
#include "hlsl/lower/constant.hpp"
#include "hlsl/lower/jump_flags.hpp"
#include "hlsl/lower/observer.hpp"
#include "hlsl/module.hpp"

#include <set>

namespace fxlab::hlsl {

/// A partial evaluator: it runs checked code with instructions in place of values. What is constant
/// is computed on the spot, and the rest is left behind as instructions. HLSL needs that, because
/// whether a program is legal (a texture offset, the choice of a resource) depends on what is
/// constant once calls are inlined and loops unrolled. The same walk gives the checker its
/// constants.
///
/// The evaluator only walks the tree. ir::Builder folds, SsaBuilder turns variables into SSA
/// values, JumpFlags removes jumps, and a LoweringObserver can keep what all that dissolves.
class Evaluator {
public:
    /// What outlasts one attempt at a stage.
    struct RetryState {
        std::set<const Stmt*> unrolled; ///< Loops in which something has to be constant.
        size_t steps = 0;
        bool strict = false; ///< Something is `precise`.
    };

    /// Thrown at the first `precise` value, as what feeds it may already have been simplified.
    struct NeedsStrictBuilder {};

    /// Where an Unset instruction came from.
    struct UnsetRead {
        Position at;
        std::string_view name;
    };

    /// For a stage.
    Evaluator(ir::Builder& builder, const Uniforms& uniforms, RetryState& retry, LoadLog& log,
              LoweringObserver* observer);
    /// For a constant: whatever depends on the shader's inputs throws NotConstant.
    Evaluator(ir::Builder& builder, UniformsAre uniforms, RetryState& retry);

    /// Gives the variables their first values.
    void initialize(std::span<const VariableDecl* const> statics);
    Value evaluate(const Expr& expr);
    /// Takes a value for `this`, if there is one, and for each parameter. Afterwards those of the
    /// outputs are what the function left in them.
    Value call(const FunctionDecl& function, std::vector<Value>& arguments, const Position& at);
    Value loadUniform(const VariableDecl& variable);

    StageHooks& hooks() { return hooks_; }
    SsaBuilder& ssa() { return ssa_; }
    /// The loops being lowered as loops. After a NotConstant, those around it.
    const std::vector<const Stmt*>& openLoops() const { return openLoops_; }
    /// False where a `break`, `continue` or `return` is skipping the code that comes next.
    ir::Id isRunning() { return builder_.apply(ir::Op::Not, jumps_.skipping()); }
    const UnsetRead& unsetRead(ir::Id id) const;

    /// A Handle below this is a stream's index plus one, or 0 for no object.
    static constexpr uint64_t firstInstance = 16;

private:
    /// An index that is known only at run time, and that no address can express.
    struct Subscript {
        ir::Id index;
        uint32_t stride;
        uint32_t count;
    };

    /// Where a value, or a part of one, is kept.
    struct Place {
        enum class Kind : uint8_t { Slots, Memory, Texel };

        const Type* type = nullptr;
        Kind kind = Kind::Slots;
        Packing packing = Packing::Components;
        uint32_t offset = 0;
        ir::Id memory = ir::none;  ///< Or the image.
        ir::Id address = ir::none; ///< Added to the offset; or the texel's coordinate.
        const Type* texel = nullptr;
        std::vector<uint32_t> swizzle; ///< The components' offsets, if the type does not give them.
        std::optional<Scalar> stored;  ///< What is really there, if a cast hides it.
        std::vector<Subscript> subscripts;
        const VariableDecl* variable = nullptr; ///< That it is a part of.
        const Expr* expr = nullptr;             ///< That names it.
        bool precise = false;
    };

    /// Where a call's outputs go, by the position of their arguments.
    using Outputs = std::vector<std::pair<size_t, Place>>;

    /// The iterations of a loop that have not been written out.
    struct PendingLoop {
        const Stmt& stmt;
        std::optional<uint32_t> remaining; ///< The most that [unroll(n)] still allows.
        bool testsFirst;                   ///< The condition comes before the next iteration.
    };
    enum class LoopEnd : uint8_t { Reached, NotReached };

    struct AssignedSlots {
        std::vector<Slot> numbers;
        std::vector<std::pair<Slot, ir::Id>> objects; ///< With what they hold before the loop.
    };

    // places.cpp
    Place placeOf(const Expr& expr);
    Place findPlace(const Expr& expr);
    Place placeOf(const VariableDecl& variable, const Position& at);
    Place uniformPlace(const VariableDecl& variable);
    const Place& bind(const VariableDecl& variable, const Value& value);
    void define(const VariableDecl& variable, const Value& value);
    void noteAssignment(const Place& place, const Value& value);
    Place temporary(const Type& type, const Value& value);
    Place elementOf(Place whole, ir::Id index, const Expr& expr);
    Place resourceElement(const Place& whole, const Value& index, const Expr& expr);
    static Place narrow(Place whole, const Type& type, std::span<const uint32_t> components);
    static Place slice(Place whole, const Type& type, uint32_t first);
    static std::vector<uint32_t> offsetsIn(const Place& place);
    ir::Id unset(const Position& at, std::string_view name, Scalar type);
    Value load(const Place& place, const Position& at);
    void store(const Place& place, const Value& value);
    void markPrecise(const Type& type, std::span<const ir::Id> value, bool whole);
    template <class Read>
    ir::Id readThrough(std::span<const Subscript> subscripts, uint32_t offset, const Read& read);
    template <class Write>
    void writeThrough(std::span<const Subscript> subscripts, uint32_t offset, ir::Id condition,
                      const Write& write);

    // expressions.cpp
    void countSteps(size_t steps, const Position& at);
    Value convert(const Value& value, const Type& from, const Type& to);
    static std::vector<uint32_t> keptComponents(const Type& from, const Type& to);
    Value unary(const Expr& expr);
    Value binary(const Expr& expr, Value left, Value right);
    Value assign(const Expr& expr);
    Value conditional(const Expr& expr);
    Value construct(const Expr& expr);

    // calls.cpp
    Value functionCall(const Expr& expr);
    const FunctionDecl& dispatch(const Expr& call, Value& object);
    Value libraryCall(const Expr& expr);
    Value lowerForEachResource(Call& call, const Outputs& outputs);
    Value lower(Call& call, const Outputs& outputs);
    Value atomicCall(const Expr& expr);
    void print(const Expr& expr);

    // statements.cpp
    void execute(const Stmt& stmt);
    void executeAll(std::span<Stmt* const> list);
    void noteStep();
    Value evaluateAsStep(const Expr& expr);
    void declare(const VariableGroup& group);
    void returnStatement(const Stmt& stmt);
    static ir::Hint hintOf(const Stmt& stmt, std::string_view remove, std::string_view keep);
    bool hasJumped() const { return builder_.isNumber(jumps_.skipping(), 1); }
    void branch(const Stmt& stmt);
    void switchStatement(const Stmt& stmt);

    // loops.cpp
    void loop(const Stmt& stmt);
    void unrollFully(PendingLoop& loop);
    LoopEnd peelIterations(PendingLoop& loop);
    ir::Id testUnrolled(PendingLoop& loop);
    void advanceUnrolled(PendingLoop& loop);
    void emitLoop(const PendingLoop& loop);
    AssignedSlots assignedSlots(const Stmt& loop);
    ir::Id test(const Stmt& loop);
    void increment(const Stmt& loop);
    void executeBody(const Stmt& loop);

    ir::Builder& builder_;
    const Uniforms* uniforms_ = nullptr; ///< Null when evaluating a constant.
    UniformsAre uniformsAre_ = UniformsAre::Unknown;
    RetryState& retry_;
    LoadLog* log_ = nullptr;
    LoweringObserver* observer_ = nullptr;
    StageHooks hooks_;
    SsaBuilder ssa_;
    JumpFlags jumps_{builder_, ssa_};
    Slot result_ = 0;
    bool inSwitch_ = false;      ///< Whether a `break` leaves a switch, rather than a loop.
    bool ranOutOfRange_ = false; ///< A constant index has gone past the end of its array.
    uint32_t depth_ = 0;
    std::unordered_map<const VariableDecl*, Place> places_;
    std::unordered_map<uint32_t, ir::Id> constantMemories_;
    std::vector<const VariableDecl*> changingStatics_;
    std::vector<const FunctionDecl*> callers_;
    std::vector<const Stmt*> openLoops_;
    std::vector<std::pair<const Type*, Value>> instances_; ///< Of classes, seen as interfaces.
    std::vector<UnsetRead> unsetReads_;
};

} // namespace fxlab::hlsl
