#include "hlsl/lower/stage.hpp"

#include "base/text.hpp"
#include "hlsl/ir/precise.hpp"
#include "hlsl/lower/evaluator.hpp"
#include "hlsl/lower/ports.hpp"

namespace fxlab::hlsl {
namespace {

using ir::Id;
using ir::Op;

constexpr uint32_t mostSharedBytes = 32768;
constexpr uint32_t mostControlPoints = 32;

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

/// Why an instruction cannot run in a stage, or nothing.
std::string_view misplacement(const ir::Program& program, Id id) {
    const ir::Instruction& instruction = program[id];
    const Op op = instruction.op;
    if (program.stage != Stage::Pixel) {
        if (op == Op::Sample && ir::usesDerivatives(program, id))
            return "only a pixel shader can choose a mip level by itself; use SampleLevel, "
                   "SampleCmpLevelZero or tex2Dlod";
        if (ir::usesDerivatives(program, id))
            return "only a pixel shader has derivatives";
        if (op == Op::Discard)
            return "only a pixel shader can discard";
        if (ir::kindOf(op) == ir::OpKind::Input && op != Op::Input)
            return "only a pixel shader can interpolate";
    }
    if (program.stage != Stage::Compute) {
        if (op == Op::Barrier && instruction.immediate != ir::DeviceMemory)
            return "only a compute shader has a thread group";
        if (op == Op::Memory &&
            program.memories[instruction.immediate].kind == ir::Memory::Kind::Shared)
            return "only a compute shader has groupshared memory";
    }
    return {};
}

/// One attempt at lowering an entry point.
class Lowering {
public:
    Lowering(const StageSource& source, const Surroundings& surroundings, LoweredStage& stage,
             Evaluator::Plan& plan, LoadLog& log)
        : module_(*source.module), entry_(source.entry), producer_(surroundings.producer),
          stage_(stage), function_(*stage.function), modes_(stage.program.modes), log_(log),
          builder_(stage.program, plan.strict), evaluator_(builder_, stage.uniforms, plan, log),
          ports_(builder_, stage, surroundings, log) {
        evaluator_.host().samples = surroundings.options.samples;
    }

    void run() {
        const ir::Builder::At here(builder_, function_.at);
        readAttributes();
        if (entry_.stage == Stage::Hull)
            runHull();
        else
            runOnce();
        if (builder_.isStrict())
            ir::propagatePrecise(stage_.program);
        const std::vector<bool> live = ir::findLive(stage_.program);
        review(live);
        settleSamplers(live);
        ports_.checkLinkage(live);
    }

    const std::vector<const Stmt*>& openLoops() const { return evaluator_.openLoops(); }

private:
    /// The results of one call, with the elements that each goes to.
    struct Outputs {
        std::vector<Element> result;
        std::vector<std::vector<Element>> parameters;
    };

    const Attribute& attribute(std::string_view name, std::string_view example) const {
        const Attribute* found = findAttribute(function_.attributes, name);
        if (!found || found->arguments.empty())
            fail(function_.at, "{} needs an attribute such as [{}({})]", stage_.title(), name,
                 example);
        return *found;
    }

    static uint32_t numberIn(const Attribute& attribute, size_t index, uint32_t most) {
        if (index >= attribute.numbers.size() ||
            !(attribute.numbers[index] >= 1 && attribute.numbers[index] <= most))
            fail(attribute.at, "argument {} of [{}] must be a constant from 1 to {}", index + 1,
                 attribute.name, most);
        return static_cast<uint32_t>(attribute.numbers[index]);
    }

    /// The position of an attribute's string among `choices`.
    size_t choiceIn(std::string_view name, const std::vector<std::string>& choices) const {
        const Expr& given = *attribute(name, '"' + choices[0] + '"').arguments[0];
        const auto found = std::ranges::find(choices, lowercase(given.name));
        if (found == choices.end())
            fail(given.at, "unknown {} '{}'{}", name, given.name, suggestFrom(given.name, choices));
        return found - choices.begin();
    }

    void readAttributes() {
        const Stage stage = entry_.stage;
        if (stage == Stage::Hull || stage == Stage::Domain)
            modes_.domain = static_cast<ir::Domain>(choiceIn("domain", {"tri", "quad", "isoline"}));
        if (stage == Stage::Hull) {
            readHullAttributes();
        } else if (stage == Stage::Domain && producer_ &&
                   producer_->program.modes.domain != modes_.domain) {
            fail(function_.at, "{} and {} have different domains", producer_->title(),
                 stage_.title());
        } else if (stage == Stage::Geometry) {
            modes_.outputVertices = numberIn(attribute("maxvertexcount", "3"), 0, 1024);
            if (const Attribute* instances = findAttribute(function_.attributes, "instance"))
                modes_.instances = numberIn(*instances, 0, 32);
        } else if (stage == Stage::Pixel) {
            modes_.earlyDepth = findAttribute(function_.attributes, "earlydepthstencil") != nullptr;
        } else if (stage == Stage::Compute) {
            const Attribute& threads = attribute("numthreads", "8, 8, 1");
            modes_.threads = {numberIn(threads, 0, 1024), numberIn(threads, 1, 1024),
                              numberIn(threads, 2, 64)};
            if (modes_.threads[0] * modes_.threads[1] * modes_.threads[2] > 1024)
                fail(threads.at, "a group may have at most 1024 threads");
        }
    }

    void readHullAttributes() {
        modes_.partitioning = static_cast<ir::Partitioning>(
            choiceIn("partitioning", {"integer", "pow2", "fractional_even", "fractional_odd"}));
        const size_t topology =
            choiceIn("outputtopology", {"triangle_cw", "triangle_ccw", "line", "point"});
        modes_.clockwise = topology != 1;
        modes_.output = topology == 3   ? Primitive::Point
                        : topology == 2 ? Primitive::Line
                                        : Primitive::Triangle;
        if (topology != 3 && (topology == 2) != (modes_.domain == ir::Domain::Isoline))
            fail(function_.at, "this domain cannot have this output topology");
        modes_.outputVertices =
            numberIn(attribute("outputcontrolpoints", "3"), 0, mostControlPoints);
        if (const Attribute* most = findAttribute(function_.attributes, "maxtessfactor")) {
            numberIn(*most, 0, 64);
            ports_.setMaxFactor(most->numbers[0]);
        }
    }

    Outputs declareOutputs(const FunctionDecl& function, bool perPatch) {
        Outputs outputs;
        outputs.result = ports_.declare(function.result, *function.result.type, perPatch);
        for (const VariableDecl* parameter : function.parameters) {
            auto& elements = outputs.parameters.emplace_back();
            if (parameter->isOutput() && !parameter->type->isStream())
                elements = ports_.declare(*parameter, *parameter->type, perPatch);
        }
        return outputs;
    }

    void writeOutputs(const Outputs& outputs, const Value& result,
                      const std::vector<Value>& arguments, Id vertex) {
        ports_.write(outputs.result, result, vertex);
        for (size_t i = 0; i < arguments.size(); ++i)
            ports_.write(outputs.parameters[i], arguments[i], vertex);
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
        return ports_.read(parameter);
    }

    Value readVertices(const VariableDecl& parameter) {
        const uint32_t count = parameter.type->count;
        if (count > mostControlPoints)
            fail(parameter.at, "a patch may have at most {} control points", mostControlPoints);
        if (modes_.inputVertices != 0 && modes_.inputVertices != count)
            fail(parameter.at, "another parameter has {} vertices, and this one {}",
                 modes_.inputVertices, count);
        if (entry_.stage == Stage::Domain && producer_ &&
            count > producer_->program.modes.outputVertices) {
            fail(parameter.at, "this patch has {} control points, but {} writes {}", count,
                 producer_->title(), producer_->program.modes.outputVertices);
        }
        modes_.inputVertices = count;
        return ports_.read(parameter, count);
    }

    /// Only the first stream is rasterised, and the others would be for stream output.
    Value openStream(const VariableDecl& parameter) {
        if (entry_.stage != Stage::Geometry)
            fail(parameter.at, "only a geometry shader has a stream");
        Host& host = evaluator_.host();
        if (host.emit)
            return {builder_.global(Op::Handle, 2)};
        const Type& type = *parameter.type;
        modes_.output = type.is(ObjectKind::PointStream)  ? Primitive::Point
                        : type.is(ObjectKind::LineStream) ? Primitive::Line
                                                          : Primitive::Triangle;
        host.rasterizedStream = builder_.global(Op::Handle, 1);
        host.emit = [this, elements = ports_.declare(parameter, *type.element)](
                        Id stream, const Value& vertex) {
            if (stream != evaluator_.host().rasterizedStream)
                return;
            ports_.write(elements, vertex);
            ports_.writePointSize();
            builder_.append({Op::Emit});
        };
        return {host.rasterizedStream};
    }

    void runOnce() {
        evaluator_.initialize(module_.statics);
        std::vector<Value> arguments = readArguments(function_);
        const bool emits = entry_.stage == Stage::Geometry;
        if (emits && (!evaluator_.host().emit || modes_.inputVertices == 0))
            fail(function_.at, "a geometry shader needs parameters such as (triangle V input[3], "
                               "inout TriangleStream<V> output)");
        const Outputs outputs = declareOutputs(function_, false);
        ports_.finishOutputs();
        const Value result = evaluator_.call(function_, arguments, function_.at);
        if (emits)
            return;
        writeOutputs(outputs, result, arguments, ir::none);
        ports_.writePointSize();
    }

    const FunctionDecl& patchFunction() const {
        const Expr& name = *attribute("patchconstantfunc", "\"Constants\"").arguments[0];
        return functionOf(module_, {std::string(name.name), Stage::Hull, {}, name.at});
    }

    /// Each invocation computes its control point, and the first also the patch's constants.
    void runHull() {
        const FunctionDecl& constants = patchFunction();
        const Outputs pointOutputs = declareOutputs(function_, false);
        const Outputs patchOutputs = declareOutputs(constants, true);
        ports_.finishOutputs();
        const Id invocation = ports_.readBuiltIn("SV_OUTPUTCONTROLPOINTID");
        evaluator_.initialize(module_.statics);
        const std::vector<Value> inputs = readArguments(function_);
        std::vector<Value> arguments = inputs;
        const Value point = evaluator_.call(function_, arguments, function_.at);
        writeOutputs(pointOutputs, point, arguments, invocation);

        evaluator_.flow().beginIf(builder_.apply(Op::Equal, invocation, builder_.unsignedInt(0)));
        arguments = readArguments(constants);
        for (size_t i = 0; i < arguments.size(); ++i) {
            if (constants.parameters[i]->type->is(ObjectKind::OutputPatch))
                arguments[i] = outputPatch(*constants.parameters[i], inputs, invocation);
        }
        evaluator_.initialize(module_.statics);
        const Value patch = evaluator_.call(constants, arguments, constants.at);
        writeOutputs(patchOutputs, patch, arguments, ir::none);
        evaluator_.flow().closeTo(0);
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

    /// A sampler2D that is only ever given to Sample() is a plain sampler.
    void settleSamplers(const std::vector<bool>& live) {
        ir::Program& program = stage_.program;
        std::set<Id> textures;
        for (const ir::ImageOperand role : {ir::Image, ir::Sampler}) {
            for (Id id = 1; id < live.size(); ++id) {
                if (!live[id] || ir::kindOf(program[id].op) != ir::OpKind::Image)
                    continue;
                const Id used = program.operandsOf(id)[role];
                if (role == ir::Image)
                    textures.insert(used);
                else if (textures.contains(used))
                    fail(program.positionOf(id),
                         "one sampler cannot serve both tex2D and a texture's methods");
                else if (used != ir::none)
                    program.resources[program[used].immediate].resource.kind =
                        ResourceKind::Sampler;
            }
        }
    }

    /// Only what the outputs depend on can be at fault.
    void review(const std::vector<bool>& live) const {
        const ir::Program& program = stage_.program;
        uint64_t sharedBytes = 0;
        for (Id id = 1; id < live.size(); ++id) {
            if (!live[id])
                continue;
            const Op op = program[id].op;
            if (const std::string_view why = misplacement(program, id); !why.empty())
                fail(op == Op::Memory ? function_.at : program.positionOf(id), "{}", why);
            if (op == Op::Memory &&
                program.memories[program[id].immediate].kind == ir::Memory::Kind::Shared)
                sharedBytes += uint64_t{program.memories[program[id].immediate].words} * 4;
            // These only carry a value along, perhaps on a path that is never taken.
            if (op == Op::Select || op == Op::Phi || op == Op::LoopPhi || op == Op::Store ||
                op == Op::Output)
                continue;
            for (const Id operand : program.operandsOf(id)) {
                // Directly within a loop, a use sees the value from before it the first time round.
                const bool isFirstTime = program[operand].op == Op::LoopPhi &&
                                         program[operand].region == program[id].region;
                const Id value = isFirstTime ? program.operandsOf(operand)[0] : operand;
                if (program[value].op != Op::Unset)
                    continue;
                if (const auto& [at, name] = evaluator_.unsetRead(value); !name.empty())
                    log_.warn(at, "'{}' is read before it is set", name);
            }
        }
        if (sharedBytes > mostSharedBytes)
            fail(function_.at, "groupshared variables take {} bytes, and the limit is {}",
                 sharedBytes, mostSharedBytes);
    }

    const Module& module_;
    const EntryPoint& entry_;
    const LoweredStage* producer_;
    LoweredStage& stage_;
    const FunctionDecl& function_;
    ir::Modes& modes_;
    LoadLog& log_;
    ir::Builder builder_;
    Evaluator evaluator_;
    Ports ports_;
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
    for (Evaluator::Plan plan;;) {
        LoweredStage stage{{source.entry.stage}, &function, source.module->uniforms};
        if (!source.entry.compileExpression)
            addParameters(stage.uniforms, function, log);
        stage.program.buffers = stage.uniforms.buffers();
        stage.program.resources = stage.uniforms.resources();
        Lowering lowering(source, surroundings, stage, plan, log);
        try {
            lowering.run();
            return stage;
        } catch (const Evaluator::NeedsStrictBuilder&) {
            plan.strict = true;
        } catch (const NotConstant& problem) {
            const auto& loops = lowering.openLoops();
            if (loops.empty())
                throw Error(problem.at, problem.message);
            plan.unrolled.insert(loops.back());
        }
    }
}

} // namespace fxlab::hlsl
