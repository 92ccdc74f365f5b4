#include "shader/probe/probe_editor.hpp"
#include "shader/spirv_words.hpp"

#include <algorithm>
#include <utility>

namespace fxlab {
namespace {

using SpirvIds = SpirvEditor::Operands;

/// The channels of a pixel shader's output; none if it has no such output.
SpirvIds channelsOfOutput(ProbeEditor& module, uint32_t output) {
    for (const SpirvId variable : module.variables(spv::StorageClassOutput)) {
        const std::optional<uint32_t> first = module.decoration(variable, spv::DecorationLocation);
        if (!first || module.decoration(variable, spv::DecorationIndex).value_or(0) != 0)
            continue;
        const SpirvInstruction& type = module.pointee(variable);
        if (type.op != spv::OpTypeArray && *first == output)
            return module.components(module.load(variable));
        if (type.op == spv::OpTypeArray && output >= *first &&
            output - *first < module.numberOf(type.operands[1]))
            return module.components(
                module.load(module.element(variable, module.number(output - *first))));
    }
    return {};
}

SpirvIds writtenChannels(ProbeEditor& module, const ChannelMasks& masks, uint8_t wanted) {
    SpirvIds written;
    for (uint32_t output = 0; output < masks.size(); ++output) {
        const uint32_t mask = masks[output] & wanted;
        const SpirvIds channels = mask != 0 ? channelsOfOutput(module, output) : SpirvIds();
        for (size_t i = 0; i < channels.size(); ++i)
            if ((mask >> i & 1) != 0)
                written.push_back(channels[i]);
    }
    return written;
}

template <class Test>
SpirvId anyOf(ProbeEditor& module, const SpirvIds& scalars, Test test) {
    SpirvId any = module.constant(spv::OpConstantFalse, module.boolType());
    for (const SpirvId scalar : scalars)
        any = module.test(spv::OpLogicalOr, any, test(scalar));
    return any;
}

bool isReal(ProbeEditor& module, SpirvId scalar) {
    return module.definition(scalar).type == module.floatType();
}

/// By the bits, since a driver may assume that there is no NaN.
SpirvId anyIsNan(ProbeEditor& module, SpirvIds scalars) {
    constexpr uint32_t infinity = 0x7F800000;
    std::erase_if(scalars, [&](SpirvId scalar) { return !isReal(module, scalar); });
    return anyOf(module, scalars, [&](SpirvId scalar) {
        const SpirvId magnitude = module.value(spv::OpBitwiseAnd, module.uintType(),
                                               {module.bits(scalar), module.number(INT32_MAX)});
        return module.test(spv::OpUGreaterThan, magnitude, module.number(infinity));
    });
}

SpirvId anyShows(ProbeEditor& module, const SpirvIds& scalars) {
    return anyOf(module, scalars, [&](SpirvId scalar) {
        return isReal(module, scalar)
                   ? module.test(spv::OpFOrdGreaterThanEqual, scalar, module.real(0.5F / 255))
                   : module.test(spv::OpINotEqual, module.bits(scalar), module.number(0));
    });
}

/// An occlusion query would count fragments before the shader could discard them.
std::vector<uint32_t> withLateTests(std::span<const uint32_t> spirv) {
    std::vector<uint32_t> kept(spirv.begin(), spirv.begin() + headerWords);
    forEachInstruction(spirv, [&](spv::Op op, Instruction words) {
        if (op != spv::OpExecutionMode || words[2] != spv::ExecutionModeEarlyFragmentTests)
            kept.insert(kept.end(), words.begin(), words.end());
    });
    return kept;
}

uint32_t locationAfter(const std::vector<SignatureElement>& elements) {
    uint32_t next = 0;
    for (const SignatureElement& element : elements)
        if (element.location)
            next = std::max(next, *element.location + 1);
    return next;
}

/// Carries the first four members of a FragmentRecord from stage to stage, as one more vector.
class IdCarrier {
public:
    IdCarrier(ProbeEditor& module, CompiledStage& stage) : module_(module), stage_(stage) {}

    /// Of the first vertex, in a stage that has several.
    SpirvIds receive(uint32_t location) {
        const uint32_t length = inputLength();
        const SpirvId variable = declare(spv::StorageClassInput, location, length, stage_.inputs);
        if (stage_.stage == Stage::Pixel)
            module_.decorate(variable, spv::DecorationFlat);
        return module_.components(
            module_.load(length == 0 ? variable : module_.element(variable, module_.number(0))));
    }

    void send(uint32_t location, const SpirvIds& ids) {
        const auto points = module_.executionMode(spv::ExecutionModeOutputVertices);
        const uint32_t length =
            stage_.stage == Stage::Hull ? points.value_or(SpirvIds{patchLimit})[0] : 0;
        SpirvId pointer = declare(spv::StorageClassOutput, location, length, stage_.outputs);
        if (length > 0)
            pointer = module_.element(
                pointer, module_.load(module_.input(spv::BuiltInInvocationId, module_.uintType())));
        module_.store(pointer, module_.value(spv::OpCompositeConstruct,
                                             module_.vectorType(module_.uintType()), ids));
    }

private:
    static constexpr uint32_t patchLimit = 32;

    uint32_t inputLength() const {
        constexpr std::array<uint32_t, 5> verticesOfPrimitive = {1, 2, 3, 4, 6};
        if (stage_.stage == Stage::Geometry)
            return verticesOfPrimitive[static_cast<size_t>(stage_.inputPrimitive)];
        return stage_.stage == Stage::Pixel ? 0 : patchLimit;
    }

    SpirvId declare(spv::StorageClass storage, uint32_t location, uint32_t length,
                    std::vector<SignatureElement>& signature) {
        const SpirvId vector = module_.vectorType(module_.uintType());
        const SpirvId variable =
            module_.addVariable(storage, length > 0 ? module_.arrayType(vector, length) : vector);
        module_.decorate(variable, spv::DecorationLocation, {location});
        signature.push_back({.scalar = Scalar::Uint, .location = location});
        return variable;
    }

    ProbeEditor& module_;
    CompiledStage& stage_;
};

constexpr uint32_t primitiveWord = FXLAB_WORD_OF(FragmentRecord, primitive);

/// `in` is the location at which the stage gets the ids, and `out` that at which it hands them on.
void carryIds(Program& program, CompiledStage& stage, uint32_t in, uint32_t out) {
    ProbeEditor module(program, stage);
    IdCarrier carrier(module, stage);
    const SpirvId zero = module.number(0);
    if (stage.stage == Stage::Geometry) {
        const SpirvId emitted = module.addVariable(spv::StorageClassPrivate, module.uintType());
        module.atStart([&] { module.store(emitted, zero); });
        module.before(isEmit, [&] {
            const SpirvIds ids = carrier.receive(in);
            const SpirvId count = module.load(emitted);
            carrier.send(out, {ids[0],
                               program.find(Stage::Domain) ? ids[primitiveWord]
                                                           : module.index(spv::BuiltInPrimitiveId),
                               module.index(spv::BuiltInInvocationId), count});
            module.store(emitted, module.add(count, module.number(1)));
        });
    } else {
        module.atStart([&] {
            SpirvIds ids = stage.stage == Stage::Vertex
                               ? SpirvIds{module.index(spv::BuiltInInstanceIndex), zero, zero, zero}
                               : carrier.receive(in);
            if (stage.stage == Stage::Domain)
                ids[primitiveWord] = module.index(spv::BuiltInPrimitiveId);
            carrier.send(out, ids);
        });
    }
    module.finish();
}

void recordFragments(Program& program, uint32_t idLocation, uint32_t output, bool asksPrimitive) {
    CompiledStage& stage = program.stages.back();
    ProbeEditor module(program, stage);
    const SpirvId start = module.addVariable(spv::StorageClassPrivate, module.uintType());
    module.atStart([&] {
        SpirvIds words = IdCarrier(module, stage).receive(idLocation);
        if (asksPrimitive) {
            module.require(spv::CapabilityGeometry);
            words[primitiveWord] = module.index(spv::BuiltInPrimitiveId);
        }
        const SpirvId position =
            module.input(spv::BuiltInFragCoord, module.vectorType(module.floatType()));
        const SpirvId coverage =
            module.input(spv::BuiltInSampleMask, module.arrayType(module.uintType(), 1));
        words.insert(words.end(),
                     {module.components(module.load(position))[2],
                      module.load(module.input(spv::BuiltInFrontFacing, module.boolType())),
                      module.load(module.element(coverage, module.number(0)))});
        const SpirvId record =
            module.addToWord(FXLAB_WORD_OF(ProbeHeader, records), module.number(1));
        module.store(start, module.startOfRecord(record, wordsIn<FragmentRecord>));
        module.writeWords(module.load(start), words);
    });
    // A discarded fragment stores nothing more.
    module.atEnd([&] {
        const auto member = [&](uint32_t word) {
            return module.add(module.load(start), module.number(word));
        };
        module.writeWords(member(FXLAB_WORD_OF(FragmentRecord, survived)), {module.number(1)});
        module.writeWords(member(FXLAB_WORD_OF(FragmentRecord, color)),
                          channelsOfOutput(module, output));
        if (const SpirvId depth = module.outputPointer(spv::BuiltInFragDepth))
            module.writeWords(member(FXLAB_WORD_OF(FragmentRecord, depth)), {module.load(depth)});
    });
    module.finish();
}

/// False if the shader stores to no texture.
bool watchImageWrites(ProbeEditor& module) {
    bool found = false;
    const SpirvId nothing = module.type(spv::OpTypeVoid);
    const SpirvId report =
        module.addFunction(nothing, {module.boolType()}, [&](const SpirvIds& isNan) {
            module.when(isNan[0], [&] { module.writeWords(module.number(0), {module.number(1)}); });
            module.emit({spv::OpReturn});
        });
    module.rewrite([&](const SpirvInstruction& each) {
        if (each.op == spv::OpImageWrite) {
            found = true;
            module.value(spv::OpFunctionCall, nothing,
                         {report, anyIsNan(module, module.components(each.operands[2]))});
        }
        return false;
    });
    return found;
}

} // namespace

Program recordingFragments(const Program& program, uint32_t output, bool primitiveIds) {
    Program probe = program;
    if (!probe.find(Stage::Pixel))
        probe.stages.push_back(emptyStage(Stage::Pixel, probe.stages.back().location));
    uint32_t in = 0;
    for (size_t i = 0; i + 1 < probe.stages.size(); ++i) {
        const uint32_t out = std::max(locationAfter(probe.stages[i].outputs),
                                      locationAfter(probe.stages[i + 1].inputs));
        carryIds(probe, probe.stages[i], std::exchange(in, out), out);
    }
    recordFragments(probe, in, output, primitiveIds && probe.stages.size() == 2);
    return probe;
}

Program keepingFragments(const Program& program, FragmentFilter filter, const ChannelMasks& masks) {
    constexpr uint8_t rgb = 0x7;
    constexpr uint8_t alpha = 0x8;
    Program probe = program;
    CompiledStage& stage = probe.stages.back();
    stage.spirv = withLateTests(stage.spirv);
    ProbeEditor module(probe, stage);
    module.requireExtension("SPV_EXT_demote_to_helper_invocation");
    module.require(spv::CapabilityDemoteToHelperInvocation);
    module.atEnd([&] {
        const SpirvId kept = filter == FragmentFilter::Nan
                                 ? anyIsNan(module, writtenChannels(module, masks, rgb | alpha))
                             : filter == FragmentFilter::Lit
                                 ? anyShows(module, writtenChannels(module, masks, rgb))
                                 : anyShows(module, writtenChannels(module, {alpha}, alpha));
        module.when(module.value(spv::OpLogicalNot, module.boolType(), {kept}),
                    [&] { module.emit({spv::OpDemoteToHelperInvocation}); });
    });
    module.finish();
    return probe;
}

std::optional<Program> watchingForNan(const Program& program, const ChannelMasks& masks,
                                      bool testEarly) {
    Program probe = program;
    CompiledStage& stage = probe.stages.back();
    const bool writesColor = stage.stage == Stage::Pixel && masks != ChannelMasks{};
    if (stage.stage != Stage::Compute && !writesColor)
        return std::nullopt;
    ProbeEditor module(probe, stage);
    if (writesColor) {
        if (testEarly)
            module.addExecutionMode(spv::ExecutionModeEarlyFragmentTests);
        module.atEnd([&] {
            module.when(anyIsNan(module, writtenChannels(module, masks, UINT8_MAX)),
                        [&] { module.writeWords(module.number(0), {module.number(1)}); });
        });
    } else if (!watchImageWrites(module)) {
        return std::nullopt;
    }
    module.finish();
    return probe;
}

bool dropsFragments(const CompiledStage& pixel) {
    return pixel.discards ||
           SpirvEditor(pixel.spirv).builtIn(spv::StorageClassOutput, spv::BuiltInSampleMask) != 0;
}

} // namespace fxlab
