#include "base/hash.hpp"
#include "shader/probe/probe_editor.hpp"

#include <algorithm>

namespace fxlab {
namespace {

uint32_t cornersOf(Primitive primitive) {
    return primitive == Primitive::Point ? 1 : primitive == Primitive::Line ? 2 : 3;
}

/// Zero if the stage writes none.
SpirvEditor::Operands positionIn(ProbeEditor& module) {
    const SpirvId pointer = module.outputPointer(spv::BuiltInPosition);
    return pointer != 0 ? module.components(module.load(pointer))
                        : SpirvEditor::Operands(4, module.number(0));
}

void recordVertices(ProbeEditor& module) {
    module.atEnd([&] {
        const SpirvId vertex =
            module.value(spv::OpISub, module.uintType(),
                         {module.index(spv::BuiltInVertexIndex),
                          module.readWord(FXLAB_WORD_OF(ProbeHeader, firstVertex))});
        const SpirvId earlier =
            module.multiply(module.index(spv::BuiltInInstanceIndex),
                            module.readWord(FXLAB_WORD_OF(ProbeHeader, vertexSpan)));
        const SpirvId start =
            module.startOfRecord(module.add(earlier, vertex), wordsIn<ClipVertex>);
        module.writeWords(start, positionIn(module));
    });
}

void markPatches(ProbeEditor& module) {
    module.atEnd([&] {
        const SpirvId patch = module.index(spv::BuiltInPrimitiveId);
        module.writeWords(module.startOfRecord(patch, 1), {module.number(1)});
    });
}

/// Records the vertices of a geometry stage's strips.
class StripRecorder {
public:
    StripRecorder(ProbeEditor& module, Primitive output)
        : module_(module), corners_(cornersOf(output)) {}

    void begin() {
        for (const SpirvId variable : {previous_, ordinal_, primitives_})
            module_.store(variable, module_.number(0));
    }

    void vertex(SpirvEditor::Operands words) {
        const SpirvId one = module_.number(1);
        const SpirvId record = module_.addToWord(FXLAB_WORD_OF(ProbeHeader, records), one);
        const SpirvId ordinal = module_.load(ordinal_);
        words.insert(words.end(), {module_.load(previous_), ordinal});
        module_.writeWords(module_.startOfRecord(record, wordsIn<ClipVertex>), words);
        const SpirvId completes = module_.bits(
            module_.test(spv::OpUGreaterThanEqual, ordinal, module_.number(corners_ - 1)));
        module_.store(primitives_, module_.add(module_.load(primitives_), completes));
        module_.store(previous_, record);
        module_.store(ordinal_, module_.add(ordinal, one));
    }

    void cut() { module_.store(ordinal_, module_.number(0)); }

    void end() {
        const SpirvId primitives = module_.load(primitives_);
        module_.addToWord(FXLAB_WORD_OF(ProbeHeader, primitives), primitives);
        module_.addToWord(FXLAB_WORD_OF(ProbeHeader, runs), module_.number(1));
        module_.addToWord(FXLAB_WORD_OF(ProbeHeader, silentRuns),
                          module_.bits(module_.test(spv::OpIEqual, primitives, module_.number(0))));
    }

private:
    SpirvId newCounter() {
        return module_.addVariable(spv::StorageClassPrivate, module_.uintType());
    }

    ProbeEditor& module_;
    uint32_t corners_;
    SpirvId previous_ = newCounter();
    SpirvId ordinal_ = newCounter();
    SpirvId primitives_ = newCounter();
};

void recordEmitted(ProbeEditor& module, Primitive output) {
    StripRecorder strips(module, output);
    module.atStart([&] { strips.begin(); });
    module.before(isEmit, [&] { strips.vertex(positionIn(module)); });
    module.before(
        [](const SpirvInstruction& each) {
            return each.op == spv::OpEndPrimitive || each.op == spv::OpEndStreamPrimitive;
        },
        [&] { strips.cut(); });
    module.atEnd([&] { strips.end(); });
}

/// Validation wants each output of a stage to be an input of the next.
void declareInputs(ProbeEditor& module, const CompiledStage& producer, uint32_t corners) {
    for (const SignatureElement& output : producer.outputs) {
        if (!output.location)
            continue;
        SpirvId type = output.scalar == Scalar::Float ? module.floatType()
                       : output.scalar == Scalar::Int ? module.type(spv::OpTypeInt, {32, 1})
                                                      : module.uintType();
        if (output.components > 1)
            type = module.type(spv::OpTypeVector, {type, output.components});
        module.decorate(module.addVariable(spv::StorageClassInput, module.arrayType(type, corners)),
                        spv::DecorationLocation, {*output.location});
    }
}

/// Only a geometry stage sees how the tessellator joins the domain shader's vertices.
void addRecordingStage(Program& program, Primitive primitive) {
    const CompiledStage domain = program.stages.back();
    program.stages.push_back(emptyStage(Stage::Geometry, domain.location));
    program.stages.back().inputPrimitive = primitive;
    ProbeEditor module(program, program.stages.back());
    const uint32_t corners = cornersOf(primitive);
    constexpr std::array inputs = {spv::ExecutionModeInputPoints, spv::ExecutionModeInputLines,
                                   spv::ExecutionModeTriangles};
    module.addExecutionMode(inputs[corners - 1]);
    module.addExecutionMode(spv::ExecutionModeInvocations, {1});
    module.addExecutionMode(spv::ExecutionModeOutputTriangleStrip);
    module.addExecutionMode(spv::ExecutionModeOutputVertices, {3});
    declareInputs(module, domain, corners);
    const SpirvId vector = module.vectorType(module.floatType());
    const SpirvId positions = module.input(spv::BuiltInPosition, module.arrayType(vector, corners));
    const SpirvId output = module.addVariable(spv::StorageClassOutput, vector);
    module.decorate(output, spv::DecorationBuiltIn, {spv::BuiltInPosition});
    StripRecorder strips(module, primitive);
    module.atEnd([&] {
        strips.begin();
        for (uint32_t i = 0; i < corners; ++i) {
            const SpirvId position = module.load(module.element(positions, module.number(i)));
            strips.vertex(module.components(position));
        }
        strips.end();
        // A triangle with no area, since lavapipe crashes on a geometry stage that cannot emit one.
        for (int i = 0; i < 3; ++i) {
            module.store(output, module.load(module.element(positions, module.number(0))));
            module.emit({spv::OpEmitVertex});
        }
        module.emit({spv::OpEndPrimitive});
    });
    module.finish();
}

} // namespace

GeometryShape geometryShapeOf(const Program& program) {
    GeometryShape shape;
    for (const CompiledStage& stage : program.stages) {
        if (stage.stage >= Stage::Pixel)
            break;
        const SpirvEditor module(stage.spirv);
        const auto has = [&](spv::ExecutionMode mode) { return module.executionMode(mode); };
        // Either tessellation stage may state the modes.
        if (stage.stage == Stage::Hull || stage.stage == Stage::Geometry)
            shape.output = Primitive::Triangle;
        if (has(spv::ExecutionModePointMode) || has(spv::ExecutionModeOutputPoints))
            shape.output = Primitive::Point;
        else if ((has(spv::ExecutionModeIsolines) && shape.output != Primitive::Point) ||
                 has(spv::ExecutionModeOutputLineStrip))
            shape.output = Primitive::Line;
        if (const auto instances = has(spv::ExecutionModeInvocations))
            shape.geometryInstances = instances->front();
        shape.clipsByDistance =
            module.builtIn(spv::StorageClassOutput, spv::BuiltInClipDistance) != 0 ||
            module.builtIn(spv::StorageClassOutput, spv::BuiltInCullDistance) != 0;
    }
    return shape;
}

Program withoutPixelStage(const Program& program) {
    Program rest = program;
    if (std::erase_if(rest.stages, [](const auto& each) { return each.stage == Stage::Pixel; }) > 0)
        rest.hash = hashValues(rest.hash, Stage::Pixel);
    return rest;
}

Program recordingGeometry(const Program& program) {
    Program probe = withoutPixelStage(program);
    const Primitive output = geometryShapeOf(probe).output.value_or(Primitive::Triangle);
    for (CompiledStage& stage : probe.stages) {
        if (stage.stage == Stage::Hull || (stage.stage == Stage::Vertex && probe.stages.size() > 1))
            continue;
        ProbeEditor module(probe, stage);
        if (stage.stage == Stage::Vertex)
            recordVertices(module);
        else if (stage.stage == Stage::Domain)
            markPatches(module);
        else
            recordEmitted(module, output);
        module.finish();
    }
    if (probe.stages.back().stage == Stage::Domain)
        addRecordingStage(probe, output);
    return probe;
}

} // namespace fxlab
