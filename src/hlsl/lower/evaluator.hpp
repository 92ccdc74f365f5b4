#pragma once

#include "hlsl/library/library.hpp"
#include "hlsl/lower/constant.hpp"
#include "hlsl/lower/flow.hpp"
#include "hlsl/module.hpp"

#include <set>

namespace fxlab::hlsl {

/// Runs checked code with instructions in place of values. What is constant is computed on the
/// spot, and what is not is left behind as instructions; every call is expanded. So one walk gives
/// both the checker its constants and a stage its program.
class Evaluator {
public:
    /// What outlasts one attempt at a stage.
    struct Plan {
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
    Evaluator(ir::Builder& builder, const Uniforms& uniforms, Plan& plan, LoadLog& log);
    /// For a constant: whatever depends on the shader's inputs throws NotConstant.
    Evaluator(ir::Builder& builder, UniformsAre uniforms, Plan& plan);

    /// Gives the variables their first values.
    void initialize(std::span<const VariableDecl* const> statics);
    Value evaluate(const Expr& expr);
    /// Takes a value for `this`, if there is one, and for each parameter. Afterwards those of the
    /// outputs are what the function left in them.
    Value call(const FunctionDecl& function, std::vector<Value>& arguments, const Position& at);
    Value loadUniform(const VariableDecl& variable);

    Host& host() { return host_; }
    Flow& flow() { return flow_; }
    /// The loops being lowered as loops. After a NotConstant, those around it.
    const std::vector<const Stmt*>& openLoops() const { return openLoops_; }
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
        std::vector<uint32_t> picks;  ///< The components' offsets, if the type does not give them.
        std::optional<Scalar> stored; ///< What is really there, if a cast hides it.
        std::vector<Subscript> subscripts;
        std::string_view name; ///< Of the variable.
        bool precise = false;
    };

    /// Where a call's outputs go, by the position of their arguments.
    using Outputs = std::vector<std::pair<size_t, Place>>;

    /// How far control is jumping. Code runs only where `skipping` is false.
    struct Jumps {
        Slot skipping;  ///< To the end of the iteration or the case.
        Slot breaking;  ///< And out of the loop.
        Slot returning; ///< And out of the function.
    };

    // places.cpp
    Place placeOf(const Expr& expr);
    Place placeOf(const VariableDecl& variable, const Position& at);
    Place uniformPlace(const VariableDecl& variable);
    const Place& bind(const VariableDecl& variable, const Value& value);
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
    void spend(size_t steps, const Position& at);
    Value convert(const Value& value, const Type& from, const Type& to);
    static std::vector<uint32_t> keptComponents(const Type& from, const Type& to);
    Value unary(const Expr& expr);
    Value binary(Operator op, Value left, Value right, const Position& at);
    Value assign(const Expr& expr);
    Value conditional(const Expr& expr);
    Value construct(const Expr& expr);
    Value functionCall(const Expr& expr);
    const FunctionDecl& dispatch(const Expr& call, Value& object);
    Value libraryCall(const Expr& expr);
    Value lowerForEachResource(Call& call, const Outputs& outputs);
    Value lower(Call& call, const Outputs& outputs);
    Value atomicCall(const Expr& expr);

    // statements.cpp
    void execute(const Stmt& stmt);
    void executeAll(std::span<Stmt* const> list);
    bool goOn();
    bool hasJumped() const { return builder_.isNumber(flow_.get(jumps_.skipping), 1); }
    void jump(bool breaks, bool returns);
    void branch(const Stmt& stmt);
    void switchStatement(const Stmt& stmt);
    void loop(const Stmt& stmt);
    bool unroll(const Stmt& stmt, std::optional<uint32_t>& remaining, bool& tests);
    void iterate(const Stmt& stmt, std::optional<uint32_t> remaining, bool tests);
    void executeBody(const Stmt& loop);

    ir::Builder& builder_;
    const Uniforms* uniforms_ = nullptr; ///< Null when evaluating a constant.
    UniformsAre uniformsAre_ = UniformsAre::Unknown;
    Plan& plan_;
    LoadLog* log_ = nullptr;
    Host host_;
    Flow flow_;
    Jumps jumps_{};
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
