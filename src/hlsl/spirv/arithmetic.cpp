#include "hlsl/spirv/arithmetic.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <cmath>

namespace fxlab::hlsl::spirv {
namespace {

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
    core(Op::Divide, spv::OpFDiv),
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

/// Lavapipe takes `x * 0` for 0 whatever its decoration says.
Word nanUnlessFinite(Assembler& assembler, Word x, Word result, Scalar scalar) {
    const Word type = assembler.type(scalar);
    const Word isFinite = assembler.value(
        spv::OpFOrdLessThan, assembler.type(Scalar::Bool),
        {assembler.extended(GLSLstd450FAbs, type, {x}), assembler.constant(scalar, HUGE_VAL)});
    return assembler.value(spv::OpSelect, type,
                           {isFinite, result, assembler.constant(scalar, NAN)});
}

/// Direct3D has only unsigned division, in which a zero divisor sets every bit of both results.
/// For signed numbers, fxc divides the magnitudes and then puts the sign back. Vulkan leaves a zero
/// divisor undefined, and a negative remainder too.
Word divideIntegers(Assembler& assembler, Op op, Scalar scalar, Words inputs, bool mayBeZero) {
    const Word uint = assembler.type(Scalar::Uint);
    const Word type = assembler.type(scalar);
    const Word boolean = assembler.type(Scalar::Bool);
    const Words given = inputs;
    for (Word& input : inputs) {
        if (scalar == Scalar::Int)
            input = assembler.value(spv::OpBitcast, uint,
                                    {assembler.extended(GLSLstd450SAbs, type, {input})});
    }
    const Word divisor =
        mayBeZero ? assembler.extended(GLSLstd450UMax, uint, {inputs[1], assembler.number(1)})
                  : inputs[1];
    Word result =
        assembler.value(op == Op::Divide ? spv::OpUDiv : spv::OpUMod, uint, {inputs[0], divisor});
    if (mayBeZero) {
        const Word isZero =
            assembler.value(spv::OpIEqual, boolean, {inputs[1], assembler.number(0)});
        result =
            assembler.value(spv::OpSelect, uint, {isZero, assembler.number(UINT32_MAX), result});
    }
    if (scalar == Scalar::Uint)
        return result;
    result = assembler.value(spv::OpBitcast, type, {result});
    const Word sign = op == Op::Divide ? assembler.value(spv::OpBitwiseXor, type, given) : given[0];
    const Word isNegative =
        assembler.value(spv::OpSLessThan, boolean, {sign, assembler.constant(scalar, 0)});
    return assembler.value(spv::OpSelect, type,
                           {isNegative, assembler.value(spv::OpSNegate, type, {result}), result});
}

/// Vulkan defines tanh as a quotient of exponentials, which overflow. Past 10 it rounds to 1.
Word limitForTanh(Assembler& assembler, Word x) {
    const Word type = assembler.type(Scalar::Float);
    for (const double limit : {-10.0, 10.0}) {
        const Word end = assembler.constant(Scalar::Float, limit);
        const Word isPast =
            assembler.value(limit < 0 ? spv::OpFOrdLessThan : spv::OpFOrdGreaterThan,
                            assembler.type(Scalar::Bool), {x, end});
        x = assembler.value(spv::OpSelect, type, {isPast, end, x});
    }
    return x;
}

} // namespace

Word writeArithmetic(Assembler& assembler, const ir::Program& program, ir::Id id,
                     const Words& inputs) {
    const ir::Instruction& instruction = program[id];
    const Op op = instruction.op;
    const Scalar scalar = program[program.operandsOf(id)[0]].type;
    const Word type = assembler.type(instruction.type, instruction.width);
    if ((op == Op::Divide || op == Op::Remainder) &&
        (scalar == Scalar::Int || scalar == Scalar::Uint)) {
        const ir::Instruction& divisor = program[program.operandsOf(id)[1]];
        return divideIntegers(assembler, op, scalar, inputs,
                              divisor.op != Op::Constant || divisor.immediate == 0);
    }
    if (op == Op::DdxFine || op == Op::DdyFine)
        assembler.require(spv::CapabilityDerivativeControl);
    const Arithmetic& row = *std::ranges::find(arithmetic, op, &Arithmetic::op);
    const Word code = row.codes[scalar == Scalar::Int    ? 1
                                : scalar == Scalar::Uint ? 2
                                : scalar == Scalar::Bool ? 3
                                                         : 0];
    if (row.isExtended)
        return assembler.extended(
            code, type, op == Op::Tanh ? Words{limitForTanh(assembler, inputs[0])} : inputs);
    const Word result = assembler.value(static_cast<spv::Op>(code), type, inputs);
    if (!instruction.precise || !isFloatArithmetic(code))
        return result;
    assembler.decorate(result, spv::DecorationNoContraction);
    const bool timesZero = op == Op::Multiply && inputs[1] == assembler.constant(scalar, 0);
    return timesZero ? nanUnlessFinite(assembler, inputs[0], result, scalar) : result;
}

} // namespace fxlab::hlsl::spirv
