#include "hlsl/lower/stage.hpp"

#include "hlsl/ir/precise.hpp"
#include "hlsl/lower/attributes.hpp"
#include "hlsl/lower/evaluator.hpp"
#include "hlsl/lower/stage_io.hpp"
#include "hlsl/lower/stage_rules.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;
using Destination = LoweringObserver::Destination;
using Phase = LoweringObserver::Phase;

struct GeometryInput {
    Modifier modifier;
    Primitive primitive;
    uint32_t vertices;
};

constexpr GeometryInput geometryInputs[] = {
    {Modifier::Point, Primitive::Point, 1},
    {Modifier::Line, Primitive::Line, 2},
    {Modifier::Triangle, Primitive::Triangle, 3},
    {Modifier::LineAdjacency, Primitive::LineAdjacency, 4},
    {Modifier::TriangleAdjacency, Primitive::TriangleAdjacency, 6}};

/// One attempt at lowering an entry point.
class Lowering {
public:
    Lowering(const StageSource& source, const Surroundings& surroundings, LoweredStage& stage,
             Evaluator::RetryState& retry, LoadLog& log)
        : module_(*source.module), entry_(source.entry), surroundings_(surroundings),
          producer_(surroundings.producer), observer_(surroundings.observer), stage_(stage),
          function_(*stage.function), modes_(stage.program.modes), log_(log),
          builder_(stage.program, retry.strict),
          evaluator_(builder_, stage.uniforms, retry, log, observer_),
          io_(builder_, stage, surroundings, log) {
        evaluator_.hooks().samples = surroundings.options.samples;
    }

    void run() {
        const ir::Builder::At here(builder_, function_.at);
        modes_ = readAttributes(stage_);
        if (entry_.stage == Stage::Domain && producer_ &&
            producer_->program.modes.domain != modes_.domain)
            fail(function_.at, "{} and {} have different domains", producer_->title(),
                 stage_.title());
        if (observer_)
            observer_->beginStage({builder_, io_, stage_, surroundings_,
                                   [this](const Expr& expr) { return evaluator_.evaluate(expr); },
                                   [this] { return evaluator_.isRunning(); }});
        if (entry_.stage == Stage::Hull)
            runHull();
        else
            runOnce();

        ir::Program& program = stage_.program;
        if (builder_.isStrict())
            ir::propagatePrecise(program);
        std::vector<Id> effects = ir::findEffects(program);
        std::erase_if(effects, [&](Id id) { return observer_ && observer_->added(id); });
        const std::vector<bool> live = ir::findDependencies(program, effects);
        checkStageRules(program, live, function_.at);
        warnOfUnsetReads(live);
        io_.checkLinkage(live);
        if (observer_)
            observer_->endStage(live);
        settleSamplers(program, observer_ ? ir::findLive(program) : live);
    }

    const std::vector<const Stmt*>& openLoops() const { return evaluator_.openLoops(); }

private:
    /// The results of one call, with the elements that each goes to.
    struct Outputs {
        std::vector<Element> result;
        std::vector<std::vector<Element>> parameters;
    };

    void setPhase(Phase phase) {
        if (observer_)
            observer_->setPhase(phase);
    }

    void initializeStatics() {
        setPhase(Phase::StaticInitializers);
        evaluator_.initialize(module_.statics);
        setPhase(Phase::Statements);
    }

    void noteOutputs(Destination destination, const FunctionDecl& function, const Value& result,
                     const std::vector<Value>& arguments) {
        if (!observer_)
            return;
        std::vector<LoweringObserver::Result> results = {
            {function.result, *function.result.type, result}};
        for (size_t i = 0; i < arguments.size(); ++i) {
            const VariableDecl& parameter = *function.parameters[i];
            if (parameter.isOutput() && !parameter.type->isStream())
                results.push_back({parameter, *parameter.type, arguments[i]});
        }
        observer_->output(destination, results);
    }

    Outputs declareOutputs(const FunctionDecl& function, bool perPatch) {
        Outputs outputs;
        outputs.result = io_.declare(function.result, *function.result.type, perPatch);
        for (const VariableDecl* parameter : function.parameters) {
            auto& elements = outputs.parameters.emplace_back();
            if (parameter->isOutput() && !parameter->type->isStream())
                elements = io_.declare(*parameter, *parameter->type, perPatch);
        }
        return outputs;
    }

    void writeOutputs(const Outputs& outputs, const Value& result,
                      const std::vector<Value>& arguments, Id vertex) {
        io_.write(outputs.result, result, vertex);
        for (size_t i = 0; i < arguments.size(); ++i)
            io_.write(outputs.parameters[i], arguments[i], vertex);
    }

    std::vector<Value> readArguments(const FunctionDecl& function) {
        const bool isCompiled = entry_.compileExpression && &function == &function_;
        std::span<Expr* const> given;
        if (isCompiled)
            given = module_.compileExpressions[*entry_.compileExpression]->operands[0]->operands;
        std::vector<Value> arguments;
        for (const VariableDecl* parameter : function.parameters) {
            if (!isUniformParameter(*parameter))
                arguments.push_back(readVarying(function, *parameter));
            else if (&function != &function_)
                fail(parameter->at, "a patch constant function cannot have uniform parameters");
            else if (isCompiled)
                arguments.push_back(
                    evaluator_.evaluate(*std::exchange(given, given.subspan(1))[0]));
            else
                arguments.push_back(evaluator_.loadUniform(*parameter));
        }
        return arguments;
    }

    Value readVarying(const FunctionDecl& function, const VariableDecl& parameter) {
        const Type& type = *parameter.type;
        const Stage stage = entry_.stage;
        if (type.isStream())
            return openStream(parameter);
        if (type.is(ObjectKind::Interface))
            fail(parameter.at, "run-time class linkage is not supported");
        if (!parameter.isInput() || (type.is(ObjectKind::OutputPatch) && &function != &function_))
            return {};
        if (type.isPatch()) {
            if (stage != (type.is(ObjectKind::InputPatch) ? Stage::Hull : Stage::Domain))
                fail(parameter.at, "a {} shader cannot take an {}", stageName(stage),
                     type.object.name);
            return readVertices(parameter);
        }
        for (const GeometryInput& input : geometryInputs) {
            if (stage != Stage::Geometry || !parameter.modifiers.has(input.modifier))
                continue;
            if (!type.isArray() || type.count != input.vertices)
                fail(parameter.at, "this primitive needs an array of {} vertices", input.vertices);
            modes_.input = input.primitive;
            return readVertices(parameter);
        }
        return io_.read(parameter);
    }

    Value readVertices(const VariableDecl& parameter) {
        const uint32_t count = parameter.type->count;
        if (count > maxControlPoints)
            fail(parameter.at, "a patch may have at most {} control points", maxControlPoints);
        if (modes_.inputVertices != 0 && modes_.inputVertices != count)
            fail(parameter.at, "another parameter has {} vertices, and this one {}",
                 modes_.inputVertices, count);
        if (entry_.stage == Stage::Domain && producer_ &&
            count > producer_->program.modes.outputVertices) {
            fail(parameter.at, "this patch has {} control points, but {} writes {}", count,
                 producer_->title(), producer_->program.modes.outputVertices);
        }
        modes_.inputVertices = count;
        return io_.read(parameter, count);
    }

    /// Only the first stream is rasterised, and the others would be for stream output.
    Value openStream(const VariableDecl& parameter) {
        if (entry_.stage != Stage::Geometry)
            fail(parameter.at, "only a geometry shader has a stream");
        StageHooks& hooks = evaluator_.hooks();
        if (hooks.emit)
            return {builder_.global(Op::Handle, 2)};
        const Type& type = *parameter.type;
        modes_.output = type.is(ObjectKind::PointStream)  ? Primitive::Point
                        : type.is(ObjectKind::LineStream) ? Primitive::Line
                                                          : Primitive::Triangle;
        hooks.rasterizedStream = builder_.global(Op::Handle, 1);
        hooks.emit = [this, &parameter, elements = io_.declare(parameter, *type.element)](
                         Id stream, const Value& vertex) {
            if (stream != evaluator_.hooks().rasterizedStream)
                return;
            if (observer_) {
                const LoweringObserver::Result result{parameter, *parameter.type->element, vertex};
                observer_->output(Destination::Stream, {&result, 1});
            }
            io_.write(elements, vertex);
            io_.writePointSize();
            builder_.append({Op::Emit});
        };
        return {hooks.rasterizedStream};
    }

    void runOnce() {
        initializeStatics();
        std::vector<Value> arguments = readArguments(function_);
        const bool emits = entry_.stage == Stage::Geometry;
        if (emits && (!evaluator_.hooks().emit || modes_.inputVertices == 0))
            fail(function_.at, "a geometry shader needs parameters such as (triangle V input[3], "
                               "inout TriangleStream<V> output)");
        const Outputs outputs = declareOutputs(function_, false);
        io_.finishOutputs();
        const Value result = evaluator_.call(function_, arguments, function_.at);
        noteOutputs(Destination::Stage, function_, result, arguments);
        if (emits)
            return;
        writeOutputs(outputs, result, arguments, ir::none);
        io_.writePointSize();
    }

    const FunctionDecl& patchFunction() const {
        const Expr& name =
            *requireAttribute(stage_, "patchconstantfunc", "\"Constants\"").arguments[0];
        return functionOf(module_, {std::string(name.name), Stage::Hull, {}, name.at});
    }

    /// Each invocation computes its control point, and the first also the patch's constants.
    void runHull() {
        io_.setMaxFactor(maxTessellationFactor(function_));
        const FunctionDecl& constants = patchFunction();
        const Outputs pointOutputs = declareOutputs(function_, false);
        const Outputs patchOutputs = declareOutputs(constants, true);
        io_.finishOutputs();
        const Id invocation = io_.readBuiltIn("SV_OUTPUTCONTROLPOINTID")[0];
        initializeStatics();
        const std::vector<Value> inputs = readArguments(function_);
        std::vector<Value> arguments = inputs;
        const Value point = evaluator_.call(function_, arguments, function_.at);
        noteOutputs(Destination::ControlPoint, function_, point, arguments);
        writeOutputs(pointOutputs, point, arguments, invocation);

        evaluator_.ssa().beginIf(builder_.apply(Op::Equal, invocation, builder_.unsignedInt(0)));
        arguments = readArguments(constants);
        for (size_t i = 0; i < arguments.size(); ++i) {
            if (constants.parameters[i]->type->is(ObjectKind::OutputPatch))
                arguments[i] = outputPatch(*constants.parameters[i], inputs, invocation);
        }
        initializeStatics();
        const Value patch = evaluator_.call(constants, arguments, constants.at);
        noteOutputs(Destination::PatchConstants, constants, patch, arguments);
        writeOutputs(patchOutputs, patch, arguments, ir::none);
        evaluator_.ssa().closeTo(0);
        if (modes_.inputVertices == 0)
            modes_.inputVertices = modes_.outputVertices;
    }

    /// Computes the control points again, which costs only what is read, and needs no barrier.
    Value outputPatch(const VariableDecl& parameter, const std::vector<Value>& inputs,
                      Id invocation) {
        const Type& type = *parameter.type;
        if (type.count != modes_.outputVertices ||
            componentsOf(*type.element) != componentsOf(*function_.result.type))
            fail(parameter.at, "this must be an OutputPatch<{}, {}>",
                 nameOf(*function_.result.type), modes_.outputVertices);
        setPhase(Phase::HullReplay);
        Value patch;
        for (uint32_t point = 0; point < type.count; ++point) {
            std::vector<Value> arguments = inputs;
            for (Value& argument : arguments) {
                for (Id& id : argument) {
                    if (id == invocation || id == builder_.convert(invocation, Scalar::Int))
                        id = builder_.constant(builder_.typeOf(id), point);
                }
            }
            evaluator_.initialize(module_.statics);
            const Value result = evaluator_.call(function_, arguments, function_.at);
            patch.insert(patch.end(), result.begin(), result.end());
        }
        return patch;
    }

    void warnOfUnsetReads(const std::vector<bool>& live) const {
        for (const Id unset : findUnsetReads(stage_.program, live)) {
            if (const auto& [at, name] = evaluator_.unsetRead(unset); !name.empty())
                log_.warn(at, "'{}' is read before it is set", name);
        }
    }

    const Module& module_;
    const EntryPoint& entry_;
    const Surroundings& surroundings_;
    const LoweredStage* producer_;
    LoweringObserver* observer_;
    LoweredStage& stage_;
    const FunctionDecl& function_;
    ir::Modes& modes_;
    LoadLog& log_;
    ir::Builder builder_;
    Evaluator evaluator_;
    StageIo io_;
};

/// Uniform parameters that no compile expression gives arguments are the application's to set.
void addParameters(Uniforms& uniforms, const FunctionDecl& function, LoadLog& log) {
    std::vector<const VariableDecl*> parameters;
    for (const VariableDecl* parameter : function.parameters) {
        if (!isUniformParameter(*parameter))
            continue;
        if (parameter->isOutput())
            fail(parameter->at, "a {} cannot be an output of a stage", nameOf(*parameter->type));
        parameters.push_back(parameter);
        uniforms.addResources(*parameter, log);
    }
    uniforms.addBuffer("$Params", nullptr, parameters);
}

} // namespace

std::string LoweredStage::title() const {
    return fmt::format("the {} shader '{}'", stageName(program.stage), function->name);
}

LoweredStage lowerStage(const StageSource& source, const Surroundings& surroundings, LoadLog& log) {
    const FunctionDecl& function = functionOf(*source.module, source.entry);
    // As fxc does, unroll the loops around whatever turns out to need a constant, and start again.
    for (Evaluator::RetryState retry;;) {
        LoweredStage stage{{source.entry.stage}, &function, source.module->uniforms};
        if (!source.entry.compileExpression)
            addParameters(stage.uniforms, function, log);
        stage.program.buffers = stage.uniforms.buffers();
        stage.program.resources = stage.uniforms.resources();
        Lowering lowering(source, surroundings, stage, retry, log);
        try {
            lowering.run();
            return stage;
        } catch (const Evaluator::NeedsStrictBuilder&) {
            retry.strict = true;
        } catch (const NotConstant& problem) {
            const auto& loops = lowering.openLoops();
            if (loops.empty())
                throw Error(problem.at, problem.message);
            retry.unrolled.insert(loops.back());
        }
    }
}

} // namespace fxlab::hlsl
