#include "hlsl/spirv/writer.hpp"

#include "hlsl/spirv/arithmetic.hpp"
#include "hlsl/spirv/globals.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <bit>

namespace fxlab::hlsl::spirv {
namespace {

using ir::Id;
using ir::Op;

spv::Op conversionOf(Scalar from, Scalar to) {
    if (to == Scalar::Int || to == Scalar::Uint)
        return to == Scalar::Int ? spv::OpConvertFToS : spv::OpConvertFToU;
    return from == Scalar::Int    ? spv::OpConvertSToF
           : from == Scalar::Uint ? spv::OpConvertUToF
                                  : spv::OpFConvert;
}

void writeTessellationModes(Assembler& assembler, const ir::Program& program) {
    constexpr std::array domains = {spv::ExecutionModeTriangles, spv::ExecutionModeQuads,
                                    spv::ExecutionModeIsolines};
    constexpr std::array spacings = {spv::ExecutionModeSpacingEqual, spv::ExecutionModeSpacingEqual,
                                     spv::ExecutionModeSpacingFractionalEven,
                                     spv::ExecutionModeSpacingFractionalOdd};
    const ir::Modes& modes = program.modes;
    assembler.require(spv::CapabilityTessellation);
    assembler.executionMode(domains[static_cast<size_t>(modes.domain)]);
    if (program.stage == Stage::Domain)
        return;
    assembler.executionMode(spv::ExecutionModeOutputVertices, {modes.outputVertices});
    assembler.executionMode(spacings[static_cast<size_t>(modes.partitioning)]);
    assembler.executionMode(modes.clockwise ? spv::ExecutionModeVertexOrderCw
                                            : spv::ExecutionModeVertexOrderCcw);
    if (modes.output == Primitive::Point)
        assembler.executionMode(spv::ExecutionModePointMode);
}

void writeGeometryModes(Assembler& assembler, const ir::Modes& modes) {
    constexpr std::array inputs = {
        spv::ExecutionModeInputPoints, spv::ExecutionModeInputLines, spv::ExecutionModeTriangles,
        spv::ExecutionModeInputLinesAdjacency, spv::ExecutionModeInputTrianglesAdjacency};
    constexpr std::array outputs = {spv::ExecutionModeOutputPoints,
                                    spv::ExecutionModeOutputLineStrip,
                                    spv::ExecutionModeOutputTriangleStrip};
    assembler.require(spv::CapabilityGeometry);
    assembler.executionMode(inputs[static_cast<size_t>(modes.input)]);
    assembler.executionMode(outputs[static_cast<size_t>(modes.output)]);
    assembler.executionMode(spv::ExecutionModeOutputVertices, {modes.outputVertices});
    assembler.executionMode(spv::ExecutionModeInvocations, {modes.instances});
}

void writePixelModes(Assembler& assembler, const ir::Program& program) {
    const ir::Modes& modes = program.modes;
    assembler.executionMode(spv::ExecutionModeOriginUpperLeft);
    if (modes.earlyDepth)
        assembler.executionMode(spv::ExecutionModeEarlyFragmentTests);
    if (std::ranges::count(program.outputs, ir::BuiltIn::Depth, &ir::Varying::builtIn) > 0)
        assembler.executionMode(spv::ExecutionModeDepthReplacing);
    if (modes.depth != ir::DepthPromise::None)
        assembler.executionMode(modes.depth == ir::DepthPromise::Less
                                    ? spv::ExecutionModeDepthLess
                                    : spv::ExecutionModeDepthGreater);
}

class Writer {
public:
    Writer(const ir::Program& program, const std::vector<bool>& live, bool sourceLines)
        : program_(program), live_(live), sourceLines_(sourceLines),
          globals_(assembler_, program, live), results_(live.size()) {}

    Words run() {
        beginBlock(assembler_.newId());
        for (const Id id : ir::schedule(program_, live_)) {
            if (sourceLines_)
                assembler_.line(program_.positionOf(id));
            results_[id] = write(id);
        }
        assembler_.statement(spv::OpReturn);
        return assembler_.finish(writeModes());
    }

private:
    /// The blocks of an If or a Loop.
    struct Construct {
        Word second = 0; ///< The other arm, or the block that leads back to a loop's header.
        Word merge = 0;
        Word header = 0;
        Words arrivals;                              ///< The blocks that lead to the merge block.
        std::vector<std::pair<Word, Id>> nextValues; ///< What a loop's phis are promised.
    };

    spv::ExecutionModel writeModes() {
        switch (program_.stage) {
        case Stage::Vertex: return spv::ExecutionModelVertex;
        case Stage::Hull:
            writeTessellationModes(assembler_, program_);
            return spv::ExecutionModelTessellationControl;
        case Stage::Domain:
            writeTessellationModes(assembler_, program_);
            return spv::ExecutionModelTessellationEvaluation;
        case Stage::Geometry:
            writeGeometryModes(assembler_, program_.modes);
            return spv::ExecutionModelGeometry;
        case Stage::Pixel:
            writePixelModes(assembler_, program_);
            return spv::ExecutionModelFragment;
        case Stage::Compute: break;
        }
        const auto& threads = program_.modes.threads;
        assembler_.executionMode(spv::ExecutionModeLocalSize, {threads.begin(), threads.end()});
        return spv::ExecutionModelGLCompute;
    }

    Word typeOf(Id id) { return assembler_.type(program_[id].type, program_[id].width); }

    /// 0 for none.
    Word valueOf(Id id) {
        const ir::Instruction& instruction = program_[id];
        if (id != ir::none && results_[id] == 0) {
            const bool isNumber = instruction.op == Op::Constant;
            results_[id] = assembler_.constant(
                instruction.type, isNumber ? std::bit_cast<double>(instruction.immediate) : 0);
        }
        return results_[id];
    }

    Word operand(Id id, size_t position) { return valueOf(program_.operandsOf(id)[position]); }

    Words operands(Id id) {
        Words words;
        for (const Id each : program_.operandsOf(id))
            words.push_back(valueOf(each));
        return words;
    }

    bool isConstant(Id id) const {
        return program_[id].op == Op::Vector
                   ? std::ranges::all_of(program_.operandsOf(id),
                                         [&](Id part) { return isConstant(part); })
                   : program_[id].op == Op::Constant;
    }

    Word write(Id id) {
        const ir::Instruction& instruction = program_[id];
        const Op op = instruction.op;
        if (ir::kindOf(op) == ir::OpKind::Control)
            return writeControl(id);
        if (ir::kindOf(op) == ir::OpKind::Image)
            return writeImage(id);
        switch (op) {
        case Op::Convert:
            return assembler_.value(
                conversionOf(program_[program_.operandsOf(id)[0]].type, instruction.type),
                typeOf(id), operands(id));
        case Op::Vector:
            return isConstant(id)
                       ? assembler_.compositeConstant(typeOf(id), operands(id))
                       : assembler_.value(spv::OpCompositeConstruct, typeOf(id), operands(id));
        case Op::Extract:
            return assembler_.value(spv::OpCompositeExtract, typeOf(id),
                                    {operand(id, 0), static_cast<Word>(instruction.immediate)});
        case Op::Input:
            return assembler_.value(
                spv::OpLoad, typeOf(id),
                {globals_.varying(spv::StorageClassInput, instruction.immediate, operand(id, 0))});
        case Op::InputAtCentroid: return interpolate(id, GLSLstd450InterpolateAtCentroid);
        case Op::InputAtSample: return interpolate(id, GLSLstd450InterpolateAtSample);
        case Op::InputAtOffset: return interpolate(id, GLSLstd450InterpolateAtOffset);
        case Op::Load: return writeLoad(id);
        case Op::BufferWords:
            return assembler_.value(spv::OpArrayLength, typeOf(id),
                                    {globals_.variableOf(program_.operandsOf(id)[0]), 0});
        case Op::Atomic: return writeAtomic(id);
        case Op::Count:
            return assembler_.value(spv::OpAtomicIAdd, typeOf(id),
                                    {globals_.counter(program_.operandsOf(id)[0]),
                                     assembler_.number(spv::ScopeDevice), assembler_.number(0),
                                     operand(id, 1)});
        default:
            return ir::kindOf(op) == ir::OpKind::Arithmetic
                       ? writeArithmetic(assembler_, program_, id, operands(id))
                       : writeEffect(id);
        }
    }

    Word writeLoad(Id id) {
        const Globals::Pointer pointer = wordOf(id);
        const Word type = assembler_.type(pointer.scalar);
        Word word = assembler_.value(spv::OpLoad, type, {pointer.id});
        if (pointer.isInside != 0)
            word =
                assembler_.value(spv::OpSelect, type,
                                 {pointer.isInside, word, assembler_.constant(pointer.scalar, 0)});
        return pointer.scalar == program_[id].type
                   ? word
                   : assembler_.value(spv::OpBitcast, typeOf(id), {word});
    }

    Word interpolate(Id id, GLSLstd450 how) {
        const uint64_t component = program_[id].immediate;
        const uint32_t width = program_.inputs[component / 4].element.components;
        Words arguments = operands(id);
        arguments.insert(arguments.begin(), globals_.wholeInput(component / 4));
        assembler_.require(spv::CapabilityInterpolationFunction);
        const Word whole =
            assembler_.extended(how, assembler_.type(Scalar::Float, width), arguments);
        return width == 1 ? whole
                          : assembler_.value(spv::OpCompositeExtract, typeOf(id),
                                             {whole, static_cast<Word>(component % 4)});
    }

    Globals::Pointer wordOf(Id id) {
        return globals_.word(program_.operandsOf(id)[0], operand(id, 1),
                             static_cast<uint32_t>(program_[id].immediate));
    }

    Word writeEffect(Id id) {
        switch (program_[id].op) {
        case Op::Output: writeOutput(id); break;
        case Op::Store: assembler_.statement(spv::OpStore, {wordOf(id).id, operand(id, 2)}); break;
        case Op::Discard: writeDiscard(operand(id, 0)); break;
        case Op::Barrier: writeBarrier(program_[id].immediate); break;
        case Op::Emit: writeEmit(); break;
        default: assembler_.statement(spv::OpEndPrimitive); break;
        }
        return 0;
    }

    void writeOutput(Id id) {
        const uint64_t component = program_[id].immediate;
        Word value = operand(id, 1);
        // Direct3D clamps a depth to the viewport's range. In Vulkan, one outside it is undefined.
        if (program_.outputs[component / 4].builtIn == ir::BuiltIn::Depth)
            value = assembler_.extended(GLSLstd450NClamp, assembler_.type(Scalar::Float),
                                        {value, assembler_.constant(Scalar::Float, 0),
                                         assembler_.constant(Scalar::Float, 1)});
        assembler_.statement(
            spv::OpStore,
            {globals_.varying(spv::StorageClassOutput, component, operand(id, 0)), value});
    }

    void writeIf(Word condition, spv::Op statement) {
        const Word taken = assembler_.newId();
        const Word merge = assembler_.newId();
        assembler_.statement(spv::OpSelectionMerge, {merge, spv::SelectionControlMaskNone});
        assembler_.statement(spv::OpBranchConditional, {condition, taken, merge});
        beginBlock(taken);
        assembler_.statement(statement);
        continueIn(merge);
    }

    /// A discarded pixel goes on as a helper, so that its neighbours keep their derivatives.
    void writeDiscard(Word condition) {
        assembler_.require(spv::CapabilityDemoteToHelperInvocation);
        writeIf(condition, spv::OpDemoteToHelperInvocation);
    }

    /// Direct3D drops the vertices past [maxvertexcount]. In Vulkan, they spoil the others too.
    void writeEmit() {
        const bool isInLoop =
            std::ranges::any_of(open_, [](const Construct& each) { return each.header != 0; });
        mayOverflow_ |= isInLoop || ++emits_ > program_.modes.outputVertices;
        const Word uint = assembler_.type(Scalar::Uint);
        if (emitted_ == 0)
            emitted_ = assembler_.variable(spv::StorageClassPrivate, uint, assembler_.number(0));
        const Word count = assembler_.value(spv::OpLoad, uint, {emitted_});
        assembler_.statement(
            spv::OpStore,
            {emitted_, assembler_.value(spv::OpIAdd, uint, {count, assembler_.number(1)})});
        if (!mayOverflow_)
            return assembler_.statement(spv::OpEmitVertex);
        writeIf(assembler_.value(spv::OpULessThan, assembler_.type(Scalar::Bool),
                                 {count, assembler_.number(program_.modes.outputVertices)}),
                spv::OpEmitVertex);
    }

    void writeBarrier(uint64_t bits) {
        const bool onDevice = (bits & ir::DeviceMemory) != 0;
        Word semantics = spv::MemorySemanticsAcquireReleaseMask;
        if (onDevice)
            semantics |=
                Word{spv::MemorySemanticsUniformMemoryMask} | spv::MemorySemanticsImageMemoryMask;
        if ((bits & ir::GroupMemory) != 0)
            semantics |= spv::MemorySemanticsWorkgroupMemoryMask;
        const Word scope = assembler_.number(onDevice ? spv::ScopeDevice : spv::ScopeWorkgroup);
        if ((bits & ir::GroupSync) != 0)
            assembler_.statement(spv::OpControlBarrier, {assembler_.number(spv::ScopeWorkgroup),
                                                         scope, assembler_.number(semantics)});
        else
            assembler_.statement(spv::OpMemoryBarrier, {scope, assembler_.number(semantics)});
    }

    const Resource& resourceOf(Id id) const {
        return program_.resources[program_[id].immediate].resource;
    }

    Word writeAtomic(Id id) {
        constexpr std::array codes = {spv::OpAtomicIAdd,     spv::OpAtomicAnd,
                                      spv::OpAtomicOr,       spv::OpAtomicXor,
                                      spv::OpAtomicSMin,     spv::OpAtomicSMax,
                                      spv::OpAtomicUMin,     spv::OpAtomicUMax,
                                      spv::OpAtomicExchange, spv::OpAtomicCompareExchange};
        const Id memory = program_.operandsOf(id)[0];
        const bool isShared = program_[memory].op == Op::Memory;
        const Word zero = assembler_.number(0);
        const Word pointer =
            isShared || resourceOf(memory).kind == ResourceKind::StorageBuffer
                ? globals_.word(memory, operand(id, 1), 0).id
                : assembler_.value(spv::OpImageTexelPointer,
                                   assembler_.pointerType(spv::StorageClassImage, typeOf(id)),
                                   {globals_.variableOf(memory), operand(id, 1), zero});
        const Word scope = assembler_.number(isShared ? spv::ScopeWorkgroup : spv::ScopeDevice);
        const spv::Op code = codes[program_[id].immediate];
        if (code == spv::OpAtomicCompareExchange)
            return assembler_.value(code, typeOf(id),
                                    {pointer, scope, zero, zero, operand(id, 2), operand(id, 3)});
        return assembler_.value(code, typeOf(id), {pointer, scope, zero, operand(id, 2)});
    }

    Word loadResource(Id resource) {
        return assembler_.value(spv::OpLoad, globals_.typeOf(resource),
                                {globals_.variableOf(resource)});
    }

    /// The image, joined with its sampler if it has one, and the operands that follow it.
    Words imageOperands(Id id) {
        const auto given = program_.operandsOf(id);
        Words words = {loadResource(given[ir::Image])};
        if (given[ir::Sampler] != ir::none) {
            const Word type =
                assembler_.type(spv::OpTypeSampledImage, {globals_.typeOf(given[ir::Image])});
            words[0] = assembler_.value(spv::OpSampledImage, type,
                                        {words[0], loadResource(given[ir::Sampler])});
        }
        for (const ir::ImageOperand position : {ir::Coordinate, ir::Reference, ir::Texel}) {
            if (given[position] != ir::none)
                words.push_back(valueOf(given[position]));
        }
        if (program_[id].op == Op::Gather && given[ir::Reference] == ir::none)
            words.push_back(assembler_.number(static_cast<Word>(program_[id].immediate)));

        const bool offsetVaries = given[ir::Offset] != ir::none && !isConstant(given[ir::Offset]);
        if (offsetVaries)
            assembler_.require(spv::CapabilityImageGatherExtended);
        const std::pair<ir::ImageOperand, Word> options[] = {
            {ir::Bias, spv::ImageOperandsBiasMask},
            {ir::Lod, spv::ImageOperandsLodMask},
            {ir::GradientX, spv::ImageOperandsGradMask},
            {ir::GradientY, spv::ImageOperandsGradMask},
            {ir::Offset,
             offsetVaries ? spv::ImageOperandsOffsetMask : spv::ImageOperandsConstOffsetMask},
            {ir::SampleIndex, spv::ImageOperandsSampleMask}};
        const size_t mask = words.size();
        for (const auto& [position, bit] : options) {
            if (given[position] == ir::none)
                continue;
            words.resize(std::max(words.size(), mask + 1));
            words[mask] |= bit;
            words.push_back(valueOf(given[position]));
        }
        return words;
    }

    /// In Direct3D, a mip level that is not there has the size zero.
    Word sizeOfLevel(Id id) {
        const Word image = loadResource(program_.operandsOf(id)[ir::Image]);
        const Word level = operand(id, ir::Lod);
        const Word zero = assembler_.number(0);
        if (level == zero)
            return assembler_.value(spv::OpImageQuerySizeLod, typeOf(id), {image, level});
        const Word uint = assembler_.type(Scalar::Uint);
        const Word exists =
            assembler_.value(spv::OpULessThan, assembler_.type(Scalar::Bool),
                             {level, assembler_.value(spv::OpImageQueryLevels, uint, {image})});
        const Word size =
            assembler_.value(spv::OpImageQuerySizeLod, typeOf(id),
                             {image, assembler_.value(spv::OpSelect, uint, {exists, level, zero})});
        const uint8_t width = program_[id].width;
        const Word nothing =
            width == 1 ? zero : assembler_.compositeConstant(typeOf(id), Words(width, zero));
        return assembler_.value(spv::OpSelect, typeOf(id), {exists, size, nothing});
    }

    Word writeImage(Id id) {
        const auto given = program_.operandsOf(id);
        const Op op = program_[id].op;
        const bool compares = given[ir::Reference] != ir::none;
        const bool hasLod = given[ir::Lod] != ir::none;
        const ResourceKind kind = resourceOf(given[ir::Image]).kind;
        const auto emit = [&](spv::Op code) {
            return assembler_.value(code, typeOf(id), imageOperands(id));
        };
        if (op == Op::ImageSize || op == Op::ImageLevels || op == Op::ImageSamples ||
            op == Op::ImageLod)
            assembler_.require(spv::CapabilityImageQuery);
        switch (op) {
        case Op::Sample:
            if (hasLod || given[ir::GradientX] != ir::none)
                return emit(compares ? spv::OpImageSampleDrefExplicitLod
                                     : spv::OpImageSampleExplicitLod);
            return emit(compares ? spv::OpImageSampleDrefImplicitLod
                                 : spv::OpImageSampleImplicitLod);
        case Op::Gather: return emit(compares ? spv::OpImageDrefGather : spv::OpImageGather);
        case Op::Fetch:
            return emit(kind == ResourceKind::Texture || kind == ResourceKind::TypedBuffer
                            ? spv::OpImageFetch
                            : spv::OpImageRead);
        case Op::ImageSize: return hasLod ? sizeOfLevel(id) : emit(spv::OpImageQuerySize);
        case Op::ImageLevels: return emit(spv::OpImageQueryLevels);
        case Op::ImageSamples: return emit(spv::OpImageQuerySamples);
        case Op::ImageLod: return emit(spv::OpImageQueryLod);
        default: assembler_.statement(spv::OpImageWrite, imageOperands(id)); return 0;
        }
    }

    void beginBlock(Word label) { assembler_.statement(spv::OpLabel, {block_ = label}); }

    void continueIn(Word label) {
        assembler_.statement(spv::OpBranch, {label});
        beginBlock(label);
    }

    /// The phis that follow an instruction, which must come first in their block. Selects may lie
    /// among them.
    template <class Write>
    void forEachPhi(Id after, Op phi, const Write& write) {
        for (Id id = after + 1; id < live_.size(); ++id) {
            const Op op = program_[id].op;
            if (op == phi && live_[id])
                write(id);
            else if (op != phi && !ir::isGlobal(op) && op != Op::Select && op != Op::Not)
                return;
        }
    }

    void beginLoop(Id id, Construct& loop) {
        const Word before = block_;
        continueIn(loop.header = assembler_.newId());
        forEachPhi(id, Op::LoopPhi, [&](Id phi) {
            const Word next =
                loop.nextValues.emplace_back(assembler_.newId(), program_.operandsOf(phi)[1]).first;
            results_[phi] = assembler_.value(spv::OpPhi, typeOf(phi),
                                             {operand(phi, 0), before, next, loop.second});
        });
        constexpr std::array hints = {spv::LoopControlMaskNone, spv::LoopControlUnrollMask,
                                      spv::LoopControlDontUnrollMask};
        assembler_.statement(spv::OpLoopMerge,
                             {loop.merge, loop.second, hints[program_[id].immediate]});
        continueIn(assembler_.newId());
    }

    void writeMerge(Id end, const Construct& construct) {
        forEachPhi(end, Op::Phi, [&](Id phi) {
            Words pairs;
            for (size_t i = 0; i < construct.arrivals.size(); ++i)
                pairs.insert(pairs.end(), {operand(phi, i), construct.arrivals[i]});
            results_[phi] = assembler_.value(spv::OpPhi, typeOf(phi), pairs);
        });
    }

    Word writeControl(Id id) {
        const Op op = program_[id].op;
        if (op == Op::Phi || op == Op::LoopPhi)
            return results_[id];
        if (op == Op::If || op == Op::Loop)
            open_.push_back({assembler_.newId(), assembler_.newId()});
        Construct& construct = open_.back();
        if (op == Op::Loop) {
            beginLoop(id, construct);
        } else if (op == Op::If) {
            const Word first = assembler_.newId();
            constexpr std::array hints = {spv::SelectionControlMaskNone,
                                          spv::SelectionControlFlattenMask,
                                          spv::SelectionControlDontFlattenMask};
            assembler_.statement(spv::OpSelectionMerge,
                                 {construct.merge, hints[program_[id].immediate]});
            assembler_.statement(spv::OpBranchConditional,
                                 {operand(id, 0), first, construct.second});
            beginBlock(first);
        } else if (op == Op::Exit) {
            const Word rest = assembler_.newId();
            construct.arrivals.push_back(block_);
            assembler_.statement(spv::OpBranchConditional, {operand(id, 0), construct.merge, rest});
            beginBlock(rest);
        } else if (op == Op::EndLoop) {
            continueIn(construct.second);
            for (const auto& [promised, value] : construct.nextValues)
                assembler_.value(spv::OpCopyObject, typeOf(value), {valueOf(value)}, promised);
            assembler_.statement(spv::OpBranch, {construct.header});
            beginBlock(construct.merge);
        } else {
            construct.arrivals.push_back(block_);
            assembler_.statement(spv::OpBranch, {construct.merge});
            beginBlock(op == Op::Else ? construct.second : construct.merge);
        }
        if (op == Op::EndIf || op == Op::EndLoop) {
            writeMerge(id, construct);
            open_.pop_back();
        }
        return 0;
    }

    const ir::Program& program_;
    const std::vector<bool>& live_;
    bool sourceLines_;
    Assembler assembler_;
    Globals globals_;
    Words results_;
    std::vector<Construct> open_;
    Word block_ = 0;
    Word emitted_ = 0;         ///< The variable that counts a geometry shader's vertices.
    uint32_t emits_ = 0;       ///< Written so far.
    bool mayOverflow_ = false; ///< Those could have given more vertices than are allowed.
};

} // namespace

std::vector<uint32_t> write(const ir::Program& program, const std::vector<bool>& live,
                            bool sourceLines) {
    return Writer(program, live, sourceLines).run();
}

} // namespace fxlab::hlsl::spirv
