#include "hlsl/spirv/writer.hpp"

#include "hlsl/spirv/globals.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab::hlsl::spirv {
namespace {

using ir::Id;
using ir::Op;

/// An instruction for each kind of operand: floating, signed, unsigned, bool.
struct Arithmetic {
    Op op;
    bool isExtended;
    std::array<Word, 4> codes;
};

constexpr Arithmetic core(Op op, Word floating, Word integer = 0, Word natural = 0,
                          Word boolean = 0) {
    integer = integer != 0 ? integer : floating;
    natural = natural != 0 ? natural : integer;
    return {op, false, {floating, integer, natural, boolean != 0 ? boolean : natural}};
}

constexpr Arithmetic extended(Op op, Word floating, Word integer = 0, Word natural = 0) {
    return {op, true, core(op, floating, integer, natural).codes};
}

constexpr Arithmetic arithmetic[] = {
    core(Op::Add, spv::OpFAdd, spv::OpIAdd),
    core(Op::Subtract, spv::OpFSub, spv::OpISub),
    core(Op::Multiply, spv::OpFMul, spv::OpIMul),
    core(Op::Divide, spv::OpFDiv, spv::OpSDiv, spv::OpUDiv),
    core(Op::Remainder, spv::OpUMod),
    core(Op::Negate, spv::OpFNegate, spv::OpSNegate),
    core(Op::And, spv::OpBitwiseAnd, 0, 0, spv::OpLogicalAnd),
    core(Op::Or, spv::OpBitwiseOr, 0, 0, spv::OpLogicalOr),
    core(Op::Xor, spv::OpBitwiseXor, 0, 0, spv::OpLogicalNotEqual),
    core(Op::Not, spv::OpNot, 0, 0, spv::OpLogicalNot),
    core(Op::ShiftLeft, spv::OpShiftLeftLogical),
    core(Op::ShiftRight, 0, spv::OpShiftRightArithmetic, spv::OpShiftRightLogical),
    core(Op::Equal, spv::OpFOrdEqual, spv::OpIEqual, 0, spv::OpLogicalEqual),
    core(Op::NotEqual, spv::OpFUnordNotEqual, spv::OpINotEqual, 0, spv::OpLogicalNotEqual),
    core(Op::Less, spv::OpFOrdLessThan, spv::OpSLessThan, spv::OpULessThan),
    core(Op::LessEqual, spv::OpFOrdLessThanEqual, spv::OpSLessThanEqual, spv::OpULessThanEqual),
    core(Op::IsNan, spv::OpIsNan),
    core(Op::IsInf, spv::OpIsInf),
    core(Op::Select, spv::OpSelect),
    core(Op::Bitcast, spv::OpBitcast),
    extended(Op::Min, GLSLstd450NMin, GLSLstd450SMin, GLSLstd450UMin),
    extended(Op::Max, GLSLstd450NMax, GLSLstd450SMax, GLSLstd450UMax),
    extended(Op::Abs, GLSLstd450FAbs, GLSLstd450SAbs),
    extended(Op::Floor, GLSLstd450Floor),
    extended(Op::Ceil, GLSLstd450Ceil),
    extended(Op::Trunc, GLSLstd450Trunc),
    extended(Op::Round, GLSLstd450RoundEven),
    extended(Op::Fract, GLSLstd450Fract),
    extended(Op::Sqrt, GLSLstd450Sqrt),
    extended(Op::InverseSqrt, GLSLstd450InverseSqrt),
    extended(Op::Exp2, GLSLstd450Exp2),
    extended(Op::Log2, GLSLstd450Log2),
    extended(Op::Pow, GLSLstd450Pow),
    extended(Op::Sin, GLSLstd450Sin),
    extended(Op::Cos, GLSLstd450Cos),
    extended(Op::Tan, GLSLstd450Tan),

    extended(Op::Atan, GLSLstd450Atan),
    extended(Op::Atan2, GLSLstd450Atan2),
    extended(Op::Sinh, GLSLstd450Sinh),
    extended(Op::Cosh, GLSLstd450Cosh),
    extended(Op::Tanh, GLSLstd450Tanh),
    extended(Op::Fma, GLSLstd450Fma),
    core(Op::CountBits, spv::OpBitCount),
    core(Op::ReverseBits, spv::OpBitReverse),
    extended(Op::LowestBit, GLSLstd450FindILsb),
    extended(Op::HighestBit, 0, GLSLstd450FindSMsb, GLSLstd450FindUMsb),
    core(Op::Ddx, spv::OpDPdx),
    core(Op::Ddy, spv::OpDPdy),
    core(Op::DdxFine, spv::OpDPdxFine),
    core(Op::DdyFine, spv::OpDPdyFine),
    extended(Op::PackHalves, GLSLstd450PackHalf2x16),
    extended(Op::UnpackHalves, GLSLstd450UnpackHalf2x16),
    extended(Op::PackDouble, GLSLstd450PackDouble2x32),
    extended(Op::UnpackDouble, GLSLstd450UnpackDouble2x32),
};

bool isFloatArithmetic(Word code) {
    return code == spv::OpFAdd || code == spv::OpFSub || code == spv::OpFMul ||
           code == spv::OpFDiv || code == spv::OpFNegate;
}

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
        case Op::Load: {
            const auto [pointer, scalar] = wordOf(id);
            const Word word = assembler_.value(spv::OpLoad, assembler_.type(scalar), {pointer});
            return scalar == instruction.type
                       ? word
                       : assembler_.value(spv::OpBitcast, typeOf(id), {word});
        }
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
            return ir::kindOf(op) == ir::OpKind::Arithmetic ? writeArithmetic(id) : writeEffect(id);
        }
    }

    Word writeArithmetic(Id id) {
        const Op op = program_[id].op;
        const Scalar scalar = program_[program_.operandsOf(id)[0]].type;
        const Word type = typeOf(id);
        const Words inputs = operands(id);
        if (op == Op::Remainder && scalar == Scalar::Int) {
            // Vulkan leaves OpSRem undefined for a negative operand.
            const Word quotient = assembler_.value(spv::OpSDiv, type, inputs);
            return assembler_.value(
                spv::OpISub, type,
                {inputs[0], assembler_.value(spv::OpIMul, type, {quotient, inputs[1]})});
        }
        if (op == Op::DdxFine || op == Op::DdyFine)
            assembler_.require(spv::CapabilityDerivativeControl);
        const Arithmetic& row = *std::ranges::find(arithmetic, op, &Arithmetic::op);
        const Word code = row.codes[scalar == Scalar::Int    ? 1
                                    : scalar == Scalar::Uint ? 2
                                    : scalar == Scalar::Bool ? 3
                                                             : 0];
        if (row.isExtended)
            return assembler_.extended(code, type, inputs);
        const Word result = assembler_.value(static_cast<spv::Op>(code), type, inputs);
        if (!program_[id].precise || !isFloatArithmetic(code))
            return result;
        assembler_.decorate(result, spv::DecorationNoContraction);
        const bool timesZero = op == Op::Multiply && inputs[1] == assembler_.constant(scalar, 0);
        return timesZero ? nanUnlessFinite(inputs[0], result, scalar) : result;
    }

    /// Lavapipe takes `x * 0` for 0 whatever its decoration says.
    Word nanUnlessFinite(Word x, Word result, Scalar scalar) {
        const Word type = assembler_.type(scalar);
        const Word isFinite = assembler_.value(spv::OpFOrdLessThan, assembler_.type(Scalar::Bool),
                                               {assembler_.extended(GLSLstd450FAbs, type, {x}),
                                                assembler_.constant(scalar, HUGE_VAL)});
        return assembler_.value(spv::OpSelect, type,
                                {isFinite, result, assembler_.constant(scalar, NAN)});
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
        case Op::Output:
            assembler_.statement(
                spv::OpStore,
                {globals_.varying(spv::StorageClassOutput, program_[id].immediate, operand(id, 0)),
                 operand(id, 1)});
            break;
        case Op::Store: assembler_.statement(spv::OpStore, {wordOf(id).id, operand(id, 2)}); break;
        case Op::Discard: writeDiscard(operand(id, 0)); break;
        case Op::Barrier: writeBarrier(program_[id].immediate); break;
        case Op::Emit: assembler_.statement(spv::OpEmitVertex); break;
        default: assembler_.statement(spv::OpEndPrimitive); break;
        }
        return 0;
    }

    /// A discarded pixel goes on as a helper, so that its neighbours keep their derivatives.
    void writeDiscard(Word condition) {
        const Word discard = assembler_.newId();
        const Word merge = assembler_.newId();
        assembler_.require(spv::CapabilityDemoteToHelperInvocation);
        assembler_.statement(spv::OpSelectionMerge, {merge, spv::SelectionControlMaskNone});
        assembler_.statement(spv::OpBranchConditional, {condition, discard, merge});
        beginBlock(discard);
        assembler_.statement(spv::OpDemoteToHelperInvocation);
        continueIn(merge);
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
        case Op::ImageSize:
            if (!hasLod)
                return emit(spv::OpImageQuerySize);
            return assembler_.value(spv::OpImageQuerySizeLod, typeOf(id),
                                    {loadResource(given[ir::Image]), operand(id, ir::Lod)});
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
};

} // namespace

std::vector<uint32_t> write(const ir::Program& program, const std::vector<bool>& live,
                            bool sourceLines) {
    return Writer(program, live, sourceLines).run();
}

} // namespace fxlab::hlsl::spirv
