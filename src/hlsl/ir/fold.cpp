#include "hlsl/ir/fold.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fxlab::hlsl::ir {
namespace {

double roundToFloat(double value) {
    constexpr double overflow = 0x1.ffffffp127;
    return std::abs(value) >= overflow ? std::copysign(HUGE_VAL, value) : static_cast<float>(value);
}

uint32_t reverseBits(uint32_t word) {
    uint32_t reversed = 0;
    for (int i = 0; i < 32; ++i)
        reversed |= (word >> i & 1) << (31 - i);
    return reversed;
}

/// `a` and `b` are sign- or zero-extended, so that one formula serves both kinds.
std::optional<int64_t> foldInteger(Op op, int64_t a, int64_t b) {
    const auto word = static_cast<uint32_t>(a);
    const int64_t byZero = a < 0 ? 1 : -1; // All bits set, and then the sign put back.
    switch (op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return word * static_cast<uint32_t>(b);
    case Op::Divide: return b == 0 ? byZero : a / b;
    case Op::Remainder: return b == 0 ? byZero : a % b;
    case Op::Negate: return -a;
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Not: return ~a;
    case Op::ShiftLeft: return word << (b & 31);
    case Op::ShiftRight: return a >> (b & 31);
    case Op::Min: return std::min(a, b);
    case Op::Max: return std::max(a, b);
    case Op::Abs: return std::abs(a);
    case Op::CountBits: return std::popcount(word);
    case Op::ReverseBits: return reverseBits(word);
    case Op::LowestBit: return a == 0 ? -1 : std::countr_zero(word);
    case Op::HighestBit: return 31 - std::countl_zero(a < 0 ? ~word : word);
    default: return {};
    }
}

std::optional<double> foldFloat(Op op, double a, double b) {
    switch (op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Negate: return -a;
    case Op::Min: return std::fmin(a, b);
    case Op::Max: return std::fmax(a, b);
    case Op::Abs: return std::abs(a);
    case Op::Floor: return std::floor(a);
    case Op::Ceil: return std::ceil(a);
    case Op::Trunc: return std::trunc(a);
    case Op::Round: return std::nearbyint(a);
    case Op::Fract: return a - std::floor(a);
    case Op::Sqrt: return std::sqrt(a);
    case Op::InverseSqrt: return 1 / std::sqrt(a);
    case Op::Exp2: return std::exp2(a);
    case Op::Log2: return std::log2(a);
    case Op::Pow: return std::pow(a, b);
    case Op::Sin: return std::sin(a);
    case Op::Cos: return std::cos(a);
    case Op::Tan: return std::tan(a);
    case Op::Atan: return std::atan(a);
    case Op::Atan2: return std::atan2(a, b);
    case Op::Sinh: return std::sinh(a);
    case Op::Cosh: return std::cosh(a);
    case Op::Tanh: return std::tanh(a);
    case Op::Ddx:
    case Op::Ddy:
    case Op::DdxFine:
    case Op::DdyFine: return 0;
    default: return {};
    }
}

} // namespace

double convertNumber(double value, Scalar from, Scalar to) {
    switch (to) {
    case Scalar::Bool: return value != 0;
    case Scalar::Float: return roundToFloat(value);
    case Scalar::Double: return value;
    case Scalar::Int:
    case Scalar::Uint: break;
    }
    if (from != Scalar::Float && from != Scalar::Double)
        return numberFromWord(wordOf(value, from), to);
    const double lowest = to == Scalar::Int ? INT32_MIN : 0;
    const double highest = to == Scalar::Int ? INT32_MAX : double{UINT32_MAX};
    // Adding zero turns -0 into 0.
    return std::isnan(value) ? 0 : std::trunc(std::clamp(value, lowest, highest)) + 0.0;
}

uint32_t wordOf(double value, Scalar type) {
    if (type == Scalar::Float)
        return std::bit_cast<uint32_t>(static_cast<float>(value));
    return static_cast<uint32_t>(static_cast<int64_t>(value));
}

double numberFromWord(uint32_t word, Scalar type) {
    switch (type) {
    case Scalar::Float: return std::bit_cast<float>(word);
    case Scalar::Int: return static_cast<int32_t>(word);
    case Scalar::Bool: return word & 1;
    default: return word;
    }
}

std::optional<double> fold(Op op, Scalar type, std::span<const double> operands) {
    const double a = operands[0];
    const double b = operands.size() > 1 ? operands[1] : 0;
    switch (op) {
    case Op::Equal: return a == b;
    case Op::NotEqual: return a != b;
    case Op::Less: return a < b;
    case Op::LessEqual: return a <= b;
    case Op::IsNan: return std::isnan(a);
    case Op::IsInf: return std::isinf(a);
    default: break;
    }
    if (type == Scalar::Float || type == Scalar::Double) {
        const auto result = foldFloat(op, a, b);
        return result ? std::optional(convertNumber(*result, type, type)) : std::nullopt;
    }
    const auto result = foldInteger(op, static_cast<int64_t>(a), static_cast<int64_t>(b));
    return result ? std::optional(numberFromWord(static_cast<uint32_t>(*result), type))
                  : std::nullopt;
}

} // namespace fxlab::hlsl::ir
