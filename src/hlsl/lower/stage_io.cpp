#include "hlsl/lower/stage_io.hpp"

#include "base/text.hpp"

namespace fxlab::hlsl {
namespace {

using ir::BuiltIn;
using ir::Id;
using ir::Op;
using ir::Varying;

constexpr uint32_t maxDistances = 8;

bool sameSemantic(const SignatureElement& a, const SignatureElement& b) {
    return a.semantic == b.semantic && a.index == b.index && a.perPatch == b.perPatch;
}

bool isPosition(const SignatureElement& element) {
    return element.index == 0 &&
           (element.semantic == "POSITION" || element.semantic == "SV_POSITION");
}

/// Bools travel as uints.
Scalar carried(Scalar scalar) {
    return scalar == Scalar::Bool ? Scalar::Uint : scalar;
}

/// Whether an input is 0 if the stage before does not write it.
bool isOptional(const SignatureElement& element) {
    return element.semantic == "SV_RENDERTARGETARRAYINDEX" ||
           element.semantic == "SV_VIEWPORTARRAYINDEX";
}

uint32_t componentsIn(std::span<const Varying> varyings, BuiltIn builtIn) {
    uint32_t count = 0;
    for (const Varying& varying : varyings)
        count += varying.builtIn == builtIn ? varying.element.components : 0;
    return count;
}

} // namespace

std::optional<size_t> findPassed(std::span<const Varying> varyings,
                                 const SignatureElement& wanted) {
    for (size_t i = 0; i < varyings.size(); ++i) {
        if (varyings[i].builtIn == BuiltIn::None && sameSemantic(varyings[i].element, wanted))
            return i;
    }
    return {};
}

Value StageIo::read(const VariableDecl& parameter, uint32_t vertices) {
    const ir::Builder::At here(builder_, parameter.at);
    const Stage stage = stage_.program.stage;
    const Type& type = vertices > 0 ? *parameter.type->element : *parameter.type;
    Value value(parameter.type->components());
    for (Element& element : elementsOf(parameter, type)) {
        SignatureElement& signature = element.signature;
        const bool isGenerated = vertices == 0 && findGenerated(signature.semantic, stage);
        signature.perPatch = stage == Stage::Domain && vertices == 0 && !isGenerated;
        if (!isGenerated && vertices == 0 &&
            (stage == Stage::Hull || stage == Stage::Geometry || stage == Stage::Compute))
            fail(signature.declaredAt, "a {} shader cannot take {} here", stageName(stage),
                 spell(signature));
        warnIfMisspelt(signature, log_);
        noteInput(signature, parameter);
        for (uint32_t vertex = 0; vertex < std::max(vertices, 1U); ++vertex) {
            const Value read = readElement(element, vertices, vertex);
            for (size_t i = 0; i < element.components.size(); ++i) {
                value[vertex * type.components() + element.components[i]] =
                    i < read.size() ? builder_.convert(read[i], signature.scalar)
                                    : builder_.constant(signature.scalar, 0);
            }
        }
    }
    return value;
}

void StageIo::noteInput(const SignatureElement& element, const VariableDecl& parameter) {
    const auto known = std::ranges::find_if(
        stage_.inputs, [&](const auto& other) { return sameSemantic(element, other); });
    if (known == stage_.inputs.end())
        stage_.inputs.push_back(element);
    else if (stage_.program.stage != Stage::Hull &&
             ((known->scalar == Scalar::Float) != (element.scalar == Scalar::Float) ||
              known->components != element.components))
        fail(parameter.at, "{} is declared twice, with different types", spell(element));
}

Value StageIo::readBuiltIn(std::string_view semantic) {
    return readGenerated({std::string(semantic)}, *findGenerated(semantic, stage_.program.stage));
}

Value StageIo::readElement(const Element& element, uint32_t vertices, uint32_t vertex) {
    const SignatureElement& signature = element.signature;
    const LoweredStage* producer = surroundings_.producer;
    const bool isSupplied = producer && findPassed(producer->program.outputs, signature);
    const SystemValue* system =
        vertices == 0 ? findGenerated(signature.semantic, stage_.program.stage) : nullptr;
    // A geometry shader may give the pixel shader a primitive id of its own.
    if (system && !(system->builtIn == BuiltIn::PrimitiveId && isSupplied &&
                    stage_.program.stage == Stage::Pixel))
        return readGenerated(signature, *system);
    if (producer && !isSupplied && isOptional(signature))
        return {};

    const Varying varying = passedInput(element, vertices);
    Value value = readVarying(varying, vertices > 0 ? builder_.unsignedInt(vertex) : ir::none);
    // Direct3D passes the bits on, whatever type each side gives them.
    for (Id& component : value)
        component = builder_.bitcast(component, carried(signature.scalar));
    return value;
}

Value StageIo::readGenerated(const SignatureElement& element, const SystemValue& system) {
    Varying varying{{std::string(system.semantic), 0, system.scalar, system.components},
                    system.builtIn};
    varying.interpolation.flat =
        system.scalar == Scalar::Uint && stage_.program.stage == Stage::Pixel;
    const Components value(builder_, readVarying(varying, ir::none));
    if (element.semantic == "VFACE")
        return (value.to(Scalar::Float) * 2 - 1).ids();
    if (element.semantic == "VPOS") // Direct3D 9 puts pixel centres at whole numbers.
        return (value.first(2) - 0.5).ids();
    if (system.builtIn == BuiltIn::PixelPosition) // Vulkan gives 1 / w.
        return value.first(3).then(value.number(1) / value[3]).ids();
    return value.ids();
}

/// The input has the shape of the output that feeds it, so that Vulkan sees the two as matching.
Varying StageIo::passedInput(const Element& element, uint32_t vertices) {
    const Stage stage = stage_.program.stage;
    const SignatureElement& wanted = element.signature;
    Varying varying{wanted, BuiltIn::None, element.interpolation, vertices};
    varying.element.scalar = carried(wanted.scalar);
    if (const LoweredStage* producer = surroundings_.producer) {
        const auto& outputs = producer->program.outputs;
        auto source = findPassed(outputs, wanted);
        if (!source && isPosition(wanted)) {
            SignatureElement other = wanted;
            other.semantic = wanted.semantic == "POSITION" ? "SV_POSITION" : "POSITION";
            if ((source = findPassed(outputs, other)))
                log_.warn(wanted.declaredAt, "{} calls this {}", producer->title(), other.semantic);
        }
        if (source)
            varying.element = outputs[*source].element;
        else
            unsupplied_.push_back(wanted);
        if ((varying.element.scalar == Scalar::Float) != (wanted.scalar == Scalar::Float))
            log_.warn(wanted.declaredAt,
                      "{} writes {} as another type; its bits arrive unconverted",
                      producer->title(), spell(wanted));
    } else if (stage != Stage::Vertex) {
        // The stage before is in another language, which uses built-ins for these.
        const SystemValue* system =
            findConsumed(wanted.semantic, wanted.perPatch ? Stage::Hull : Stage::Vertex);
        if (system && system->builtIn != BuiltIn::ClipDistance &&
            system->builtIn != BuiltIn::CullDistance &&
            isOptional(wanted) == (stage == Stage::Pixel) &&
            (system->components != 0 || wanted.index < 2 ||
             (wanted.index < 4 && system->builtIn == BuiltIn::OuterFactor))) {
            varying.builtIn = system->builtIn;
            varying.element.scalar = system->scalar;
            varying.element.components = std::max(system->components, 1U);
            varying.arrayStart = system->components == 0 ? wanted.index : 0;
        }
    }
    if (stage != Stage::Pixel)
        varying.interpolation = {};
    else if (varying.element.scalar != Scalar::Float || wanted.scalar != Scalar::Float ||
             varying.interpolation.flat)
        varying.interpolation = {.flat = true};
    return varying;
}

Value StageIo::readVarying(const Varying& varying, Id vertex) {
    std::vector<Varying>& inputs = stage_.program.inputs;
    const auto known = std::ranges::find_if(inputs, [&](const Varying& other) {
        return other.builtIn == varying.builtIn && other.arrayStart == varying.arrayStart &&
               (varying.builtIn != BuiltIn::None || sameSemantic(other.element, varying.element));
    });
    const auto index = static_cast<size_t>(known - inputs.begin());
    if (known == inputs.end())
        inputs.push_back(varying);
    const SignatureElement& element = inputs[index].element;
    Value value(element.components);
    for (size_t i = 0; i < value.size(); ++i)
        value[i] =
            builder_.pure({.op = Op::Input, .type = element.scalar, .immediate = 4 * index + i},
                          std::array{vertex});
    return value;
}

std::vector<Element> StageIo::declare(const VariableDecl& variable, const Type& type,
                                      bool perPatch) {
    ir::Program& program = stage_.program;
    std::vector<Element> elements =
        elementsOf(variable, type, program.stage == Stage::Pixel ? "SV_Target" : "TEXCOORD0");
    for (Element& element : elements) {
        SignatureElement& signature = element.signature;
        signature.perPatch = perPatch;
        if (program.stage == Stage::Compute)
            fail(signature.declaredAt, "a compute shader has no outputs");
        warnIfMisspelt(signature, log_);
        if (program.stage != Stage::Pixel && signature.semantic == "SV_TARGET")
            fail(signature.declaredAt,
                 "only a pixel shader can write SV_Target, and this is a {} shader",
                 stageName(program.stage));
        if (program.stage == Stage::Pixel && signature.semantic == "COLOR")
            signature.semantic = "SV_TARGET";
        if (findPassed(program.outputs, signature))
            fail(signature.declaredAt, "{} is written twice", spell(signature));
        stage_.outputs.push_back(signature);
        Varying& output = program.outputs.emplace_back(Varying{signature});
        output.element.scalar = carried(signature.scalar);
        output.vertices =
            program.stage == Stage::Hull && !perPatch ? program.modes.outputVertices : 0;
    }
    return elements;
}

void StageIo::finishOutputs() {
    ir::Program& program = stage_.program;
    const Stage stage = program.stage;
    std::vector<SignatureElement> declared = stage_.outputs;
    std::ranges::stable_sort(declared, {}, &SignatureElement::index);
    const bool hasPosition = findPassed(program.outputs, {"SV_POSITION"}).has_value();
    for (const SignatureElement& element : declared) {
        const bool isOldPosition = !hasPosition && isPosition(element) && element.components == 4;
        const SystemValue* system =
            findConsumed(isOldPosition ? "SV_POSITION" : element.semantic, stage);
        const bool acts = stage == Stage::Hull
                              ? element.perPatch
                              : stage == Stage::Pixel || surroundings_.feedsRasterizer;
        if (system && acts && (system->components == 0 || element.index == 0))
            addBuiltInOutput(element, *system);
        else if (stage == Stage::Pixel)
            finishPixelOutput(program.outputs[findPassed(program.outputs, element).value_or(0)]);
    }

    const auto count = [&](BuiltIn builtIn) { return componentsIn(program.outputs, builtIn); };
    const Position& at = stage_.function->at;
    if (count(BuiltIn::ClipDistance) + count(BuiltIn::CullDistance) > maxDistances)
        fail(at, "a shader may write at most {} clip and cull distances", maxDistances);
    if (stage == Stage::Hull) {
        constexpr std::array<std::pair<uint32_t, uint32_t>, 3> factors = {{{3, 1}, {4, 2}, {2, 0}}};
        const auto [outer, inner] = factors[static_cast<size_t>(program.modes.domain)];
        if (count(BuiltIn::OuterFactor) != outer || count(BuiltIn::InnerFactor) != inner)
            fail(at, "this domain needs {} of SV_TessFactor and {} of SV_InsideTessFactor", outer,
                 inner);
    }
    if (!surroundings_.feedsRasterizer)
        return;
    if (surroundings_.options.complete && count(BuiltIn::Position) == 0)
        log_.warn(at, "{} writes no SV_Position, so nothing is drawn", stage_.title());
    const bool makesPoints =
        stage == Stage::Vertex ? surroundings_.options.pointTopology
        : stage == Stage::Domain
            ? surroundings_.producer &&
                  surroundings_.producer->program.modes.output == Primitive::Point
            : program.modes.output == Primitive::Point;
    if (makesPoints)
        program.outputs.push_back({{.components = 1}, BuiltIn::PointSize});
}

void StageIo::addBuiltInOutput(const SignatureElement& element, const SystemValue& system) {
    ir::Program& program = stage_.program;
    Varying output{element, system.builtIn};
    output.element.scalar = system.scalar;
    output.arrayStart = componentsIn(program.outputs, system.builtIn);
    if (system.components != 0 && output.arrayStart != 0)
        fail(element.declaredAt, "{} is written twice", spell(element));
    if (system.components != 0)
        output.element.components = system.components;
    if (element.semantic == "SV_DEPTHGREATEREQUAL")
        program.modes.depth = ir::DepthPromise::Greater;
    if (element.semantic == "SV_DEPTHLESSEQUAL")
        program.modes.depth = ir::DepthPromise::Less;
    program.outputs.push_back(output);
}

void StageIo::finishPixelOutput(Varying& output) {
    SignatureElement& element = output.element;
    const LinkOptions& options = surroundings_.options;
    if (element.semantic != "SV_TARGET" || element.index >= maxColorTargets)
        fail(element.declaredAt, "a pixel shader cannot write {}; colours go to SV_Target0 to 7",
             spell(element));
    const bool isSecondSource = options.dualSource && element.index == 1;
    element.components = 4;
    output.blendIndex = isSecondSource;
    if (isSecondSource ? options.colorTargets > 0 : element.index < options.colorTargets)
        element.location = isSecondSource ? 0 : element.index;
}

void StageIo::write(std::span<const Element> elements, const Value& value, Id vertex) {
    const std::vector<Varying>& outputs = stage_.program.outputs;
    for (const Element& element : elements) {
        const auto isUnset = [&](uint32_t component) {
            return builder_.opOf(value[component]) == Op::Unset;
        };
        if (const auto unset = std::ranges::count_if(element.components, isUnset); unset > 0) {
            log_.warn(element.signature.declaredAt, "{} output {} is never written",
                      unset == std::ssize(element.components) ? "the" : "part of the",
                      spell(element.signature));
        }
        for (size_t index = 0; index < outputs.size(); ++index) {
            const Varying& output = outputs[index];
            if (!sameSemantic(output.element, element.signature))
                continue;
            for (size_t i = 0; i < output.element.components; ++i) {
                const Scalar scalar = output.element.scalar;
                Id component = i < element.components.size()
                                   ? builder_.convert(value[element.components[i]], scalar)
                                   : builder_.constant(scalar, i == 3 ? 1 : 0);
                if (output.builtIn == BuiltIn::OuterFactor ||
                    output.builtIn == BuiltIn::InnerFactor)
                    component = adjustFactor(component);
                builder_.append({.op = Op::Output, .immediate = 4 * index + i},
                                {vertex, component});
            }
        }
    }
}

/// Applies [maxtessfactor] and pow2 partitioning, but leaves a factor that culls its patch.
Id StageIo::adjustFactor(Id factor) {
    const Components raw(builder_, {factor});
    Components result =
        maxFactor_ < 64 ? (raw > maxFactor_).choose(raw.number(maxFactor_), raw) : raw;
    if (stage_.program.modes.partitioning == ir::Partitioning::Pow2) {
        // Carrying a mantissa that is not zero into the exponent rounds up to a power of two.
        const Components bits = result.bitsAs(Scalar::Uint) + 0x7FFFFF;
        result = (raw > 0).choose(
            bits.apply(Op::And, bits.number(0xFF800000)).bitsAs(Scalar::Float), raw);
    }
    return result.ids()[0];
}

void StageIo::writePointSize() {
    const std::vector<Varying>& outputs = stage_.program.outputs;
    if (!outputs.empty() && outputs.back().builtIn == BuiltIn::PointSize) {
        builder_.append({.op = Op::Output, .immediate = 4 * (outputs.size() - 1)},
                        {ir::none, builder_.constant(Scalar::Float, 1)});
    }
}

void StageIo::checkLinkage(const std::vector<bool>& live) const {
    const ir::Program& program = stage_.program;
    const LoweredStage* producer = surroundings_.producer;
    if (!producer)
        return;
    std::vector<bool> isRead(program.inputs.size());
    for (Id id = 1; id < live.size(); ++id) {
        if (live[id] && ir::kindOf(program[id].op) == ir::OpKind::Input)
            isRead[program[id].immediate / 4] = true;
    }
    std::vector<std::string> written;
    for (const SignatureElement& output : producer->outputs)
        written.push_back(spell(output));
    for (const SignatureElement& input : unsupplied_) {
        const std::string message =
            fmt::format("{} takes {}, but {} ({}) does not write it; it writes {}", stage_.title(),
                        spell(input), producer->title(), (*producer->function->at.source)->name,
                        written.empty() ? "nothing" : join(written, ", "));
        if (isRead[findPassed(program.inputs, input).value_or(0)])
            throw Error(input.declaredAt, message);
        log_.warn(input.declaredAt, "{}", message);
    }
    if (unsupplied_.empty() && program.stage == Stage::Pixel && surroundings_.options.warnOfOrder)
        checkOrder();
}

/// Direct3D 11 links by register, so there the inputs must be the first of the outputs.
void StageIo::checkOrder() const {
    const LoweredStage& producer = *surroundings_.producer;
    if (!findPassed(producer.program.outputs, {"SV_POSITION"}))
        return; // Direct3D 9 links by semantic too.
    size_t next = 0;
    for (const SignatureElement& input : stage_.inputs) {
        if (!findPassed(producer.program.outputs, input))
            continue;
        if (!sameSemantic(input, producer.outputs[next])) {
            log_.warn(input.declaredAt,
                      "{} writes {} where this has {}; that works here, but Direct3D 11 "
                      "needs the same order",
                      producer.title(), spell(producer.outputs[next]), spell(input));
            return;
        }
        ++next;
    }
}

} // namespace fxlab::hlsl
