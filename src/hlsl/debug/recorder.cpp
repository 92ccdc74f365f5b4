#include "hlsl/debug/describe.hpp"
#include "hlsl/debug/identity.hpp"
#include "hlsl/debug/instrument.hpp"
#include "hlsl/debug/not_finite.hpp"
#include "hlsl/debug/trace_writer.hpp"
#include "hlsl/debug/watch_points.hpp"
#include "hlsl/lower/stage.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

/// A larger variable is shown element by element, as it is assigned to.
constexpr uint32_t maxVariableComponents = 1024;
constexpr uint32_t maxReadComponents = 64;

/// The expression that a chain of members, indices and casts starts from.
const Expr& rootOf(const Expr& expr) {
    const bool isPart = expr.kind == ExprKind::Field || expr.kind == ExprKind::Swizzle ||
                        expr.kind == ExprKind::Index || expr.kind == ExprKind::Convert;
    return isPart ? rootOf(*expr.operands[0]) : expr;
}

bool isResourceElement(const Expr& expr) {
    if (&rootOf(expr) == &expr)
        return false;
    return (expr.kind == ExprKind::Index && expr.operands[0]->type->isResource()) ||
           isResourceElement(*expr.operands[0]);
}

/// Turns what lowering tells of into the events of a TraceLayout.
class Recorder : public LoweringObserver {
public:
    Recorder(const DebugProbe& probe, const Module& module)
        : probe_(probe), points_(findWatchPoints(module, probe.watches)) {}

    void beginStage(const Attempt& attempt) override {
        attempt_.emplace(attempt);
        state_ = {};
        writer_.reset();
        identity_.emplace(attempt, probe_);
        ir::Program& program = attempt.stage.program;
        if (!probe_.stages[static_cast<size_t>(program.stage)])
            return;
        writer_.emplace(attempt.builder, identity_->key());
        if (probe_.kind != DebugProbe::Kind::Trace)
            return;
        if (const Value& samples = identity_->domainSamples(); !samples.empty()) {
            writer_->addResult(
                eventOf(Kind::Origin,
                        {itemOf("", types_.of(Scalar::Float, samples.size()), samples)}),
                attempt.builder.boolean(true));
        }
        if (program.stage != Stage::Pixel)
            return;
        // An extra target shows which of the invocations at a pixel was the last to pass all tests.
        const HiddenVarying winner(attempt, "$INVOCATION", Scalar::Uint, 1);
        program.outputs.back().element.location = attempt.surroundings.options.colorTargets;
        winner.write({writer_->invocation()});
    }

    void setPhase(Phase phase) override { state_.phase = phase; }

    void output(Destination destination, std::span<const Result> results) override {
        if (destination == Destination::Stream)
            identity_->writeForVertex();
        state_.inPatchConstants |= destination == Destination::ControlPoint;
        if (!tracesSteps())
            return;
        Event event = eventOf(destination == Destination::Stream         ? Kind::Emit
                              : destination == Destination::ControlPoint ? Kind::ControlPoint
                                                                         : Kind::Outputs);
        for (const Result& result : results)
            addBySemantic(destination == Destination::Stream ? "" : result.variable.semantic,
                          result.type, result.value, event);
        addResult(std::move(event));
    }

    bool added(Id effect) const override {
        const ir::Program& program = attempt_->stage.program;
        if (program[effect].op == Op::Output)
            return program.outputs[program[effect].immediate / 4].element.semantic.starts_with('$');
        return writer_ && ir::kindOf(program[effect].op) == ir::OpKind::Memory &&
               program.operandsOf(effect)[0] == writer_->buffer();
    }

    void endStage(const std::vector<bool>& shaderLive) override {
        HiddenVarying::finishInputs(attempt_->stage.program);
        if (!writer_)
            return;
        if (tracesSteps())
            writer_->addToBlock(eventOf(Kind::End));
        writer_->endBlock();
        attempt_->stage.trace = writer_->finish(removeWhatCannotRun(*attempt_, shaderLive));
    }

    void beginCall(const FunctionDecl& function) override {
        state_.calls.push_back({&function, here()});
    }

    void beginBody() override {
        Frame& call = state_.calls.back();
        if (tracesSteps()) {
            Event event = eventOf(Kind::Step);
            event.text = call.function->name;
            event.calledAt = call.calledAt;
            writer_->addToBlock(std::move(event));
        }
        call.hasBegun = true;
    }

    void endCall() override { state_.calls.pop_back(); }

    void beginStatement(const Stmt& stmt) override {
        state_.calls.back().statements.push_back(&stmt);
        watchAt(stmt, true);
    }

    void step(const Expr* expr, const Value& value) override {
        if (!tracesSteps())
            return;
        const Stmt& stmt = *state_.calls.back().statements.back();
        if (stmt.kind == StmtKind::Loop && expr == stmt.value)
            watchAt(stmt, true, true);
        Event event = eventOf(Kind::Step);
        if (stmt.kind == StmtKind::Return)
            event.step = TraceStep::Kind::Return;
        else if (!value.empty())
            event.step = TraceStep::Kind::Condition;
        if (stmt.kind == StmtKind::Loop && expr->range.source)
            event.location =
                Position{expr->range.source, expr->range.begin.line, expr->range.begin.column};
        if (!value.empty() && value.size() <= maxVariableComponents)
            event.items = {itemOf("", types_.of(*expr->type), value)};
        writer_->addToBlock(std::move(event));
    }

    void endStatement() override {
        watchAt(*state_.calls.back().statements.back(), false);
        state_.calls.back().statements.pop_back();
    }

    void assign(const Assignment& assignment) override {
        const VariableDecl* variable = assignment.variable;
        const Expr* target = assignment.target;
        const bool setsStatic = state_.phase == Phase::StaticInitializers && state_.calls.empty() &&
                                writer_ && probe_.kind == DebugProbe::Kind::Trace && variable &&
                                variable->written;
        const bool toResource = target && isResourceElement(*target);
        if ((!tracesSteps() && !setsStatic) || (!variable && !toResource))
            return;
        const Type& type = target ? *target->type : *variable->type;
        if ((type.isObject() && !type.isPatch()) || type.components() > maxVariableComponents)
            return;
        Event event = eventOf(toResource ? Kind::ResourceWrite : Kind::Assign,
                              {itemOf("", types_.of(type), assignment.value)});
        TraceLayout::Item& item = event.items[0];
        item.operands.resize(type.components());
        if (target)
            appendName(*target, item);
        else
            item.name = variable->name;
        if (!toResource && variable->storage != Storage::Shared &&
            variable->type->components() <= maxVariableComponents)
            event.target = targetOf(assignment);
        writer_->addToBlock(std::move(event));
    }

    void index(const Expr& expr, const Value& index) override { state_.indices[&expr] = index; }

    void read(const Expr& expr, const Value& value) override {
        if (!tracesSteps() || expr.type->hasObjects || value.size() > maxReadComponents)
            return;
        const Expr& root = rootOf(expr);
        const bool isShown =
            root.kind == ExprKind::Variable && (root.variable->storage == Storage::Uniform ||
                                                root.variable->storage == Storage::Shared);
        if (isShown || isResourceElement(expr))
            addRead(expr, "", *expr.type, value);
    }

    void operation(const Expr& expr, std::span<const Components> operands,
                   const Value& result) override {
        if (!tracesSteps())
            return;
        if (expr.kind == ExprKind::MethodCall && expr.name == "RestartStrip")
            addResult(eventOf(Kind::RestartStrip));
        if (result.empty() || result.size() > maxReadComponents)
            return;
        if (expr.kind != ExprKind::MethodCall &&
            (operands.empty() || !expr.operands[0]->type->isResource()))
            addCheck(expr, operands, result);
        else if (expr.kind == ExprKind::MethodCall)
            addRead(*expr.operands[0], fmt::format(".{}()", expr.name), *expr.type, result);
        else
            addRead(*expr.operands[0], fmt::format(" {}()", expr.name), *expr.type, result);
    }

    void beginArm(const Components& chosen) override {
        state_.guards.push_back(chosen.reduce(Op::Or).ids()[0]);
    }
    void endArm() override { state_.guards.pop_back(); }

    void print(const Expr& call, std::span<const Value> arguments) override {
        if (!writer_ || state_.phase == Phase::HullReplay || state_.inWatch)
            return;
        Event event = eventOf(Kind::Print);
        event.location = call.at;
        event.text = call.operands[0]->name;
        for (size_t i = 0; i < arguments.size(); ++i)
            event.items.push_back(itemOf("", types_.of(*call.operands[i + 1]->type), arguments[i]));
        if (probe_.kind == DebugProbe::Kind::Print)
            addResult(std::move(event));
        else if (tracesSteps())
            writer_->addToBlock(std::move(event));
    }

    /// A discarded pixel can store nothing more, so all is written first.
    void discard(Id condition) override {
        if (!tracesSteps())
            return;
        Event event = eventOf(Kind::Step);
        event.step = TraceStep::Kind::Discard;
        event.condition = writer_->operandOf(condition);
        writer_->addToBlock(std::move(event));
        writer_->endBlock();
        writer_->addResult(eventOf(Kind::Discard), condition);
    }

    void endBlock() override {
        if (writer_)
            writer_->endBlock();
    }

private:
    using Event = TraceLayout::Event;
    using Kind = Event::Kind;

    struct Frame {
        const FunctionDecl* function = nullptr;
        Position calledAt;
        bool hasBegun = false; ///< Its parameters have their values.
        std::vector<const Stmt*> statements;
    };

    /// All that one attempt at the stage builds up.
    struct State {
        Phase phase = Phase::Statements;
        bool inPatchConstants = false;
        bool inWatch = false;
        std::vector<Frame> calls;
        std::vector<Id> guards;
        std::unordered_map<const Expr*, Value> indices;
        std::unordered_map<const VariableDecl*, TraceLayout::Target> targets;
    };

    bool tracesSteps() const {
        return writer_ && probe_.kind == DebugProbe::Kind::Trace &&
               state_.phase == Phase::Statements && !state_.inWatch;
    }

    Position here() const {
        if (state_.calls.empty())
            return attempt_->stage.function->at;
        const Frame& call = state_.calls.back();
        return call.statements.empty() ? call.function->at : call.statements.back()->at;
    }

    Event eventOf(Kind kind, std::vector<TraceLayout::Item> items = {}) const {
        const bool inBody = !state_.calls.empty() && state_.calls.back().hasBegun;
        return {.kind = kind,
                .step = inBody ? TraceStep::Kind::Statement : TraceStep::Kind::Call,
                .inPatchConstants = state_.inPatchConstants,
                .depth = static_cast<uint32_t>(std::max<size_t>(state_.calls.size(), 1) - 1),
                .location = here(),
                .items = std::move(items)};
    }

    TraceLayout::Item itemOf(std::string name, std::shared_ptr<const ValueType> type,
                             std::span<const Id> value) const {
        TraceLayout::Item item{.name = std::move(name), .type = std::move(type)};
        for (const Id id : value)
            item.operands.push_back(writer_->operandOf(id));
        return item;
    }

    void addResult(Event event) {
        writer_->addResult(std::move(event), probe_.kind == DebugProbe::Kind::Print
                                                 ? attempt_->builder.boolean(true)
                                                 : writer_->wantsSteps());
    }

    void addBySemantic(std::string_view semantic, const Type& type, std::span<const Id> value,
                       Event& event) {
        if (!semantic.empty() || (!type.isStruct() && !value.empty())) {
            event.items.push_back(itemOf(std::string(semantic.empty() ? type.name : semantic),
                                         types_.of(type), value));
            return;
        }
        for (const Field& field : type.fields) {
            addBySemantic(
                field.declaration->semantic, *field.type,
                value.subspan(field.offset[Packing::Components], field.type->components()), event);
        }
    }

    /// Spells a variable or a part of one, with the values of its indices.
    void appendName(const Expr& expr, TraceLayout::Item& item) const {
        if (&rootOf(expr) == &expr) {
            item.name += expr.variable ? expr.variable->name : expr.name;
            return;
        }
        appendName(*expr.operands[0], item);
        if (expr.kind == ExprKind::Field || expr.kind == ExprKind::Swizzle) {
            item.name += fmt::format(".{}", expr.name);
        } else if (const auto index = state_.indices.find(&expr); index != state_.indices.end()) {
            for (size_t i = 0; i < index->second.size(); ++i) {
                item.name += i == 0 ? "[{}" : ", {}";
                item.indices.push_back(writer_->operandOf(index->second[i]));
            }
            item.name += ']';
        }
    }

    void addRead(const Expr& source, const std::string& suffix, const Type& type,
                 const Value& value) {
        Event event = eventOf(Kind::Read, {itemOf("", types_.of(type), value)});
        appendName(source, event.items[0]);
        event.items[0].name += suffix;
        event.condition = writer_->operandOf(guarded(attempt_->builder.boolean(true)));
        writer_->addToBlock(std::move(event));
    }

    /// Zero where a `?:` around it takes its other arm.
    Id guarded(Id value) const {
        ir::Builder& builder = attempt_->builder;
        for (const Id guard : state_.guards)
            value = builder.select(guard, value, builder.constant(builder.typeOf(value), 0));
        return value;
    }

    void addCheck(const Expr& expr, std::span<const Components> operands, const Value& ids) {
        ir::Builder& builder = attempt_->builder;
        const Components result(builder, ids);
        const std::string_view name = expr.op == Operator::Divide      ? "/"
                                      : expr.op == Operator::Remainder ? "%"
                                                                       : expr.name;
        const auto isSafeDivisor = [&](Id id) { return builder.numberOf(id).value_or(0) != 0; };
        if ((result.type() != Scalar::Float && result.type() != Scalar::Double) ||
            !mayGiveNotFinite(name) ||
            (expr.op != Operator::None && std::ranges::all_of(operands[1].ids(), isSafeDivisor)))
            return;
        Id finiteness = builder.unsignedInt(TraceLayout::Finite);
        for (const auto& [test, code] :
             {std::pair(Op::IsInf, TraceLayout::Infinite), {Op::IsNan, TraceLayout::Nan}})
            finiteness = builder.select(result.apply(test).reduce(Op::Or).ids()[0],
                                        builder.unsignedInt(code), finiteness);
        Event event = eventOf(Kind::Check);
        event.text = name;
        event.condition = writer_->operandOf(guarded(finiteness));
        for (const Components& operand : operands)
            event.items.push_back(
                itemOf("", types_.of(operand.type(), operand.size()), operand.ids()));
        writer_->addToBlock(std::move(event));
    }

    TraceLayout::Target targetOf(const Assignment& assignment) {
        const VariableDecl& variable = *assignment.variable;
        const auto [known, isNew] = state_.targets.try_emplace(&variable);
        if (isNew) {
            std::vector<TraceVariable>& variables = writer_->layout().variables;
            known->second.variable = static_cast<uint32_t>(variables.size());
            variables.push_back(describeVariable(variable));
            if (assignment.packing == Packing::Tight)
                known->second.wordOfComponent = std::make_shared<const std::vector<uint32_t>>(
                    offsetsOf(*variable.type, Packing::Tight));
        }
        TraceLayout::Target target = known->second;
        target.offsets = assignment.offsets;
        for (const auto& [index, stride] : assignment.strides)
            target.strides.emplace_back(writer_->operandOf(index), stride);
        return target;
    }

    TraceVariable describeVariable(const VariableDecl& variable) {
        TraceVariable described{std::string(variable.name), types_.of(*variable.type)};
        described.isStatic = state_.calls.empty() || variable.storage == Storage::Static ||
                             variable.storage == Storage::Uniform;
        if (described.isStatic)
            return described;
        const Frame& call = state_.calls.back();
        described.firstLine = here().line;
        described.lastLine = call.function->range.end.line;
        for (const Stmt* around : call.statements) {
            if (around->kind == StmtKind::Block)
                described.lastLine = around->range.end.line;
        }
        return described;
    }

    void watchAt(const Stmt& stmt, bool before, bool atCondition = false) {
        for (const WatchPoint& point : points_) {
            if (point.stmt != &stmt || point.before != before ||
                point.isAtCondition() != atCondition || !tracesSteps())
                continue;
            const Expr& expr = *point.fragment.expr;
            state_.inWatch = true;
            const Value value = attempt_->evaluate(expr);
            state_.inWatch = false;
            Event event = eventOf(Kind::Watch,
                                  {itemOf(point.watch->expression, types_.of(*expr.type), value)});
            event.condition = writer_->operandOf(attempt_->isRunning());
            event.beforeStep = before;
            writer_->addToBlock(std::move(event));
        }
    }

    const DebugProbe& probe_;
    std::vector<WatchPoint> points_;
    ValueTypes types_;
    std::optional<Attempt> attempt_;
    std::optional<InvocationIdentity> identity_;
    std::optional<TraceWriter> writer_; ///< None in a stage that only passes identities on.
    State state_;
};

} // namespace

std::unique_ptr<LoweringObserver> makeRecorder(const DebugProbe& probe, const Module& module) {
    return std::make_unique<Recorder>(probe, module);
}

} // namespace fxlab::hlsl
