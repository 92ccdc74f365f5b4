#include "hlsl/library/library.hpp"
#include "hlsl/lower/observer.hpp"

#include <cmath>
#include <numbers>

namespace fxlab::hlsl {
namespace {

using ir::AtomicOp;
using ir::Op;
using std::numbers::pi;
using enum Numbers;

template <Op Operation>
Components single(Call& c) {
    return c.arguments.size() == 1 ? c[0].apply(Operation) : c[0].apply(Operation, c[1]);
}

template <Scalar To>
Components reinterpret(Call& c) {
    return c[0].bitsAs(To);
}

template <int Bits>
Components barrier(Call& c) {
    c.builder.append({.op = Op::Barrier, .immediate = Bits});
    return c.nothing();
}

Components dot(const Components& a, const Components& b) {
    return (a * b).reduce(Op::Add);
}

Components length(const Components& v) {
    return v.size() == 1 ? v.apply(Op::Abs) : dot(v, v).apply(Op::Sqrt);
}

Components saturate(const Components& x) {
    return x.apply(Op::Max, x.number(0)).apply(Op::Min, x.number(1));
}

Components absolute(Call& c) {
    return c[0].type() == Scalar::Uint ? c[0] : c[0].apply(Op::Abs);
}

Components sign(Call& c) {
    const Components positive = (c[0] > 0).to(Scalar::Int);
    return positive - (c[0] < 0).to(Scalar::Int);
}

Components smoothstep(Call& c) {
    const Components rise = c[2] - c[0];
    const Components t = saturate(rise / (c[1] - c[0]));
    const Components square = t * t;
    return square * (t * -2 + 3);
}

Components cross(Call& c) {
    Components result = c.nothing();
    for (size_t i = 1; i <= 3; ++i) {
        const Components forward = c[0][i % 3] * c[1][(i + 1) % 3];
        result = result.then(forward - c[0][(i + 1) % 3] * c[1][i % 3]);
    }
    return result;
}

Components refract(Call& c) {
    const Components& eta = c[2];
    const Components cosine = dot(c[0], c[1]);
    const Components sineSquared = eta.number(1) - cosine * cosine;
    const Components k = eta.number(1) - eta * eta * sineSquared;
    const Components root = k.apply(Op::Sqrt);
    const Components inward = (eta * cosine + root) * c[1];
    const Components bent = eta * c[0] - inward;
    return (k < 0).choose(bent.number(0), bent);
}

/// Drivers compute some functions with a min or a max, which drops a NaN. Direct3D keeps it.
Components keepingNan(const Components& argument, const Components& result) {
    return argument.apply(Op::IsNan).choose(argument, result);
}

template <Op Operation>
Components singleKeepingNan(Call& c) {
    return keepingNan(c[0], c[0].apply(Operation));
}

/// Like fxc, multiplies out a small whole power, which so works for a negative base too.
Components power(const Components& base, const Components& exponent, ir::Builder& builder) {
    return base.map(base.size(), [&](size_t i) {
        constexpr double maxFactors = 16;
        const double n = builder.numberOf(exponent[i].ids()[0]).value_or(-1);
        if (!(n >= 0 && n <= maxFactors) || n != static_cast<int>(n))
            return keepingNan(base[i], base[i].apply(Op::Pow, exponent[i])).ids()[0];
        Components result = base.number(1);
        Components square = base[i];
        for (int rest = static_cast<int>(n); rest > 0; rest /= 2, square = square * square)
            result = rest % 2 == 1 ? result * square : result;
        return result.ids()[0];
    });
}

/// Direct3D has no such instruction, and computes formula 4.4.45 of Abramowitz and Stegun, which is
/// within 0.00007. A constant gets the true value.
Components arcCosine(Call& c) {
    return c[0].map(c[0].size(), [&](size_t i) {
        const Components x = c[0][i];
        if (const auto known = c.builder.numberOf(x.ids()[0]))
            return x.number(std::acos(*known)).ids()[0];
        const Components a = x.apply(Op::Abs);
        const Components series = ((a * -0.0187293 + 0.0742610) * a - 0.2121144) * a + 1.5707288;
        const Components angle = series * (-a + 1).apply(Op::Sqrt);
        return (x < 0).choose(-angle + pi, angle).ids()[0];
    });
}

/// Direct3D takes -0 for 0 here, and so gives pi where C gives -pi.
Components arcTangent(Call& c) {
    const Components zero = c[0].number(0);
    const Components angle = c[0].apply(Op::Equal, zero).choose(zero, c[0]).apply(Op::Atan2, c[1]);
    return keepingNan(c[0], keepingNan(c[1], angle));
}

Components lit(Call& c) {
    const Components zero = c[0].number(0);
    const Components one = c[0].number(1);
    const Components facesAway = c[0] < 0;
    const Components dark = facesAway.apply(Op::Or, c[1] < 0);
    const Components specular = dark.choose(zero, power(c[1], c[2], c.builder));
    return one.then(c[0].apply(Op::Max, zero)).then(specular).then(one);
}

Components multiply(Call& c) {
    const Type& a = c.typeOf(0);
    const Type& b = c.typeOf(1);
    if (a.kind == Type::Kind::Scalar || b.kind == Type::Kind::Scalar)
        return c[0] * c[1];
    const size_t inner = a.columns;
    const size_t columns = b.isMatrix() ? b.columns : 1;
    return c[0].map(a.rows * columns, [&](size_t entry) {
        ir::Id sum = ir::none;
        for (size_t k = 0; k < inner; ++k) {
            const ir::Id term =
                c.builder.apply(Op::Multiply, c[0].ids()[entry / columns * inner + k],
                                c[1].ids()[k * columns + entry % columns]);
            sum = k == 0 ? term : c.builder.apply(Op::Add, sum, term);
        }
        return sum;
    });
}

Components transpose(Call& c) {
    const Type& type = c.typeOf(0);
    return c[0].map(c[0].size(), [&](size_t i) {
        return c[0].ids()[i % type.rows * type.columns + i / type.rows];
    });
}

/// Of the rows from `row` on, and the columns whose bits are set; by expansion along a row.
Components minor(const Components& matrix, const Type& type, uint32_t row, uint32_t columns) {
    if (columns == 0)
        return matrix.number(1);
    Components sum = matrix.number(0);
    bool adds = true;
    for (uint32_t column = 0; column < type.columns; ++column) {
        if ((columns >> column & 1) == 0)
            continue;
        const Components term = matrix[row * type.columns + column] *
                                minor(matrix, type, row + 1, columns & ~(1U << column));
        sum = std::exchange(adds, !adds) ? sum + term : sum - term;
    }
    return sum;
}

Components determinant(Call& c) {
    const Type& type = c.typeOf(0);
    return minor(c[0], type, 0, (1U << std::min(type.rows, type.columns)) - 1);
}

Components modf(Call& c) {
    c[1] = c[0].apply(Op::Trunc);
    return c[0] - c[1];
}

/// Direct3D's mantissa has no sign.
Components frexp(Call& c) {
    const Components bits = c[0].bitsAs(Scalar::Int);
    const Components isZero = c[0].apply(Op::Equal, c[0].number(0));
    const Components exponent =
        bits.apply(Op::ShiftRight, bits.number(23)).apply(Op::And, bits.number(0xFF)) - 126;
    const Components mantissa =
        bits.apply(Op::And, bits.number(0x7FFFFF)).apply(Op::Or, bits.number(0x3F000000));
    c[1] = isZero.choose(bits.number(0), exponent).to(Scalar::Float);
    return isZero.choose(bits.number(0), mantissa).bitsAs(Scalar::Float);
}

Components sincos(Call& c) {
    c[1] = c[0].apply(Op::Sin);
    c[2] = c[0].apply(Op::Cos);
    return c.nothing();
}

Components noise(Call& c) {
    fail(c.expr.at, "noise() cannot run in a shader, here or in Direct3D");
}

Components clip(Call& c) {
    const ir::Id outside = (c[0] < 0).reduce(Op::Or).ids()[0];
    if (!c.builder.isNumber(outside, 0))
        c.hooks.discardIf(c.builder, outside);
    return c.nothing();
}

Components fwidth(Call& c) {
    const Components across = c[0].apply(Op::Ddx).apply(Op::Abs);
    return across + c[0].apply(Op::Ddy).apply(Op::Abs);
}

/// Direct3D rounds towards zero, so no finite number becomes infinite. Vulkan may round either way,
/// and so gets a number that a half holds exactly.
Components floatToHalf(Call& c) {
    const Components size = c[0].apply(Op::Abs);
    const Components bits = c[0].apply(Op::Max, size.number(-65504))
                                .apply(Op::Min, size.number(65504))
                                .bitsAs(Scalar::Uint);
    const Components normal = bits.apply(Op::And, bits.number(0xFFFFE000)).bitsAs(Scalar::Float);
    const Components finite =
        (size < 0x1p-14).choose((c[0] * 0x1p24).apply(Op::Trunc) * 0x1p-24, normal);
    const Components exact = (size.bitsAs(Scalar::Uint) < 0x7F800000).choose(finite, c[0]);
    return exact.map(exact.size(), [&](size_t i) {
        return c.builder.pure({Op::PackHalves},
                              std::array{exact[i].then(exact.number(0)).packed()});
    });
}

Components halfToFloat(Call& c) {
    return c[0].map(c[0].size(), [&](size_t i) {
        return c.builder.extract(
            c.builder.pure({Op::UnpackHalves, Scalar::Float, 2}, c[0][i].ids()), 0);
    });
}

Components joinDouble(Call& c) {
    return c[0].map(c[0].size(), [&](size_t i) {
        return c.builder.pure({Op::PackDouble, Scalar::Double},
                              std::array{c[0][i].then(c[1][i]).packed()});
    });
}

Components splitDouble(Call& c) {
    for (uint32_t half = 0; half < 2; ++half) {
        c[1 + half] = c[0].map(c[0].size(), [&](size_t i) {
            return c.builder.extract(
                c.builder.pure({Op::UnpackDouble, Scalar::Uint, 2}, c[0][i].ids()), half);
        });
    }
    return c.nothing();
}

Components fusedMultiplyAdd(Call& c) {
    return c[0].map(c[0].size(), [&](size_t i) {
        return c.builder.apply(Op::Fma, c[0].ids()[i], c[1].ids()[i], c[2].ids()[i]);
    });
}

Components colorToBytes(Call& c) {
    return (c[0][2].then(c[0][1]).then(c[0][0]).then(c[0][3]) * 255.001953).to(Scalar::Int);
}

/// Sums of absolute differences between four bytes and each window of four in eight more.
Components maskedDifferences(Call& c) {
    const auto byte = [](const Components& words, uint32_t i) {
        return words[i / 4]
            .apply(Op::ShiftRight, words.number(i % 4 * 8))
            .apply(Op::And, words.number(0xFF));
    };
    return c[2].map(4, [&](size_t window) {
        Components sum = c[2][window];
        for (uint32_t i = 0; i < 4; ++i) {
            const Components wanted = byte(c[0], i);
            const Components found = byte(c[1], i + static_cast<uint32_t>(window));
            const Components difference =
                (wanted - found).to(Scalar::Int).apply(Op::Abs).to(Scalar::Uint);
            sum = sum + (wanted > 0).choose(difference, sum.number(0));
        }
        return sum.ids()[0];
    });
}

template <Op Where>
Components interpolate(Call& c) {
    Value place;
    if (Where == Op::InputAtSample)
        place = c[1].ids();
    if (Where == Op::InputAtOffset) {
        // The low four bits count sixteenths of a pixel.
        const Components unused = c[1].number(28);
        const Components steps = c[1].apply(Op::ShiftLeft, unused).apply(Op::ShiftRight, unused);
        place = {(steps.to(Scalar::Float) * (1.0 / 16)).packed()};
    }
    return c[0].map(c[0].size(), [&](size_t i) {
        ir::Instruction input = c.builder.program()[c[0].ids()[i]];
        if (input.op != Op::Input ||
            c.builder.program().inputs[input.immediate / 4].builtIn != ir::BuiltIn::None)
            fail(c.expr.at, "'{}' needs an input of the pixel shader", c.expr.name);
        input.position = 0;
        input.op = input.type == Scalar::Float ? Where : Op::Input;
        return input.op == Where ? c.builder.pure(input, place) : c[0].ids()[i];
    });
}

/// Clamps and rounds tessellation factors as the partitioning will.
Components roundFactors(Call& c, const Components& raw) {
    using enum ir::Partitioning;
    const ir::Partitioning partitioning = c.builder.program().modes.partitioning;
    const Components factors =
        raw.apply(Op::Max, raw.number(partitioning == FractionalEven ? 2 : 1))
            .apply(Op::Min, raw.number(partitioning == FractionalOdd ? 63 : 64));
    if (partitioning == Pow2)
        return factors.apply(Op::Log2).apply(Op::Ceil).apply(Op::Exp2);
    return partitioning == Integer ? factors.apply(Op::Ceil) : factors;
}

/// The inside factor is the least, the greatest or (for Add) the mean of the edges' factors: of
/// all edges, or of each pair of opposite ones.
template <Op Reduction, bool ByAxis>
Components processFactors(Call& c) {
    const auto reduce = [](const Components& edges) {
        return edges.reduce(Reduction) *
               (Reduction == Op::Add ? 1.0 / static_cast<double>(edges.size()) : 1);
    };
    Components inside = reduce(ByAxis ? c[0][1].then(c[0][3]) : c[0]);
    if (c[0].size() == 4)
        inside = inside.then(ByAxis ? reduce(c[0][0].then(c[0][2])) : inside);
    c[2] = roundFactors(c, c[0]);
    c[4] = inside * c[1];
    c[3] = roundFactors(c, c[4]);
    return c.nothing();
}

Components processIsolineFactors(Call& c) {
    c[2] = roundFactors(c, c[0]);
    c[3] = c[1].apply(Op::Max, c[1].number(1)).apply(Op::Min, c[1].number(64)).apply(Op::Ceil);
    return c.nothing();
}

constexpr std::string_view triFactors = "void(float3, float, out float3, out float, out float)";
constexpr std::string_view quadFactors = "void(float4, float, out float4, out float2, out float2)";
constexpr std::string_view axisFactors = "void(float4, float2, out float4, out float2, out float2)";
constexpr std::string_view update = "void(Target, S)";
constexpr std::string_view exchange = "void(Target, S, out S)";
constexpr int allMemory = ir::GroupMemory | ir::DeviceMemory;

/// Rows of one name are adjacent.
// clang-format off
constexpr Intrinsic intrinsics[] = {
    {"abs", "T(T)", Arithmetic, absolute},
    {"acos", "T(T)", Float, arcCosine},
    {"all", "bool(boolT)", Any, [](Call& c) { return c[0].reduce(Op::And); }},
    {"any", "bool(boolT)", Any, [](Call& c) { return c[0].reduce(Op::Or); }},
    {"asdouble", "doubleT(uintT, uintT)", Any, joinDouble},
    {"asfloat", "floatT(T)", Word, reinterpret<Scalar::Float>},
    {"asin", "T(T)", Float, [](Call& c) { return -arcCosine(c) + pi / 2; }},
    {"asint", "intT(T)", Word, reinterpret<Scalar::Int>},
    {"asuint", "uintT(T)", Word, reinterpret<Scalar::Uint>},
    {"asuint", "void(doubleT, out uintT, out uintT)", Any, splitDouble},
    {"atan", "T(T)", Float, singleKeepingNan<Op::Atan>},
    {"atan2", "T(T, T)", Float, arcTangent},
    {"ceil", "T(T)", Float, single<Op::Ceil>},
    {"clamp", "T(T, T, T)", Arithmetic, [](Call& c) { return c[0].apply(Op::Max, c[1]).apply(Op::Min, c[2]); }},
    {"clip", "void(T)", Float, clip},
    {"cos", "T(T)", Float, single<Op::Cos>},
    {"cosh", "T(T)", Float, single<Op::Cosh>},
    {"countbits", "uintT(uintT)", Any, single<Op::CountBits>},
    {"cross", "V3(V3, V3)", Float, cross},
    {"D3DCOLORtoUBYTE4", "int4(V4)", Float, colorToBytes},
    {"ddx", "T(T)", Float, single<Op::Ddx>},
    {"ddx_coarse", "T(T)", Float, single<Op::Ddx>},
    {"ddx_fine", "T(T)", Float, single<Op::DdxFine>},
    {"ddy", "T(T)", Float, single<Op::Ddy>},
    {"ddy_coarse", "T(T)", Float, single<Op::Ddy>},
    {"ddy_fine", "T(T)", Float, single<Op::DdyFine>},
    {"degrees", "T(T)", Float, [](Call& c) { return c[0] * (180 / pi); }},
    {"determinant", "S(M)", Float, determinant},
    {"distance", "S(V, V)", Float, [](Call& c) { return length(c[0] - c[1]); }},
    {"dot", "S(V, V)", Arithmetic, [](Call& c) { return dot(c[0], c[1]); }},
    {"dst", "V4(V4, V4)", Arithmetic, [](Call& c) { return c[0].number(1).then(c[0][1] * c[1][1]).then(c[0][2]).then(c[1][3]); }},
    {"exp", "T(T)", Float, [](Call& c) { return (c[0] * std::numbers::log2e).apply(Op::Exp2); }},
    {"exp2", "T(T)", Float, single<Op::Exp2>},
    {"f16tof32", "floatT(uintT)", Any, halfToFloat},
    {"f32tof16", "uintT(floatT)", Any, floatToHalf},
    {"faceforward", "V(V, V, V)", Float, [](Call& c) { return (dot(c[1], c[2]) < 0).choose(c[0], -c[0]); }},
    {"firstbithigh", "T(T)", Integer, single<Op::HighestBit>},
    {"firstbitlow", "T(T)", Integer, single<Op::LowestBit>},
    {"floor", "T(T)", Float, single<Op::Floor>},
    {"fma", "T(T, T, T)", Real, fusedMultiplyAdd},
    {"fmod", "T(T, T)", Float, [](Call& c) { return remainderOf(c[0], c[1]); }},
    {"frac", "T(T)", Float, single<Op::Fract>},
    {"frexp", "T(T, out T)", Float, frexp},
    {"fwidth", "T(T)", Float, fwidth},
    {"isfinite", "boolT(T)", Float, [](Call& c) { return c[0].apply(Op::Abs) < HUGE_VAL; }},
    {"isinf", "boolT(T)", Float, single<Op::IsInf>},
    {"isnan", "boolT(T)", Float, single<Op::IsNan>},
    {"ldexp", "T(T, T)", Float, [](Call& c) { return c[0] * c[1].apply(Op::Exp2); }},
    {"length", "S(V)", Float, [](Call& c) { return length(c[0]); }},
    {"lerp", "T(T, T, T)", Float, [](Call& c) { return c[0] + c[2] * (c[1] - c[0]); }},
    {"lit", "V4(S, S, S)", Float, lit},
    {"log", "T(T)", Float, [](Call& c) { return c[0].apply(Op::Log2) * std::numbers::ln2; }},
    {"log10", "T(T)", Float, [](Call& c) { return c[0].apply(Op::Log2) * (std::numbers::ln2 / std::numbers::ln10); }},
    {"log2", "T(T)", Float, single<Op::Log2>},
    {"mad", "T(T, T, T)", Arithmetic, [](Call& c) { return c[0] * c[1] + c[2]; }},
    {"max", "T(T, T)", Arithmetic, single<Op::Max>},
    {"min", "T(T, T)", Arithmetic, single<Op::Min>},
    {"modf", "T(T, out T)", Float, modf},
    {"msad4", "uint4(uint, uint2, uint4)", Any, maskedDifferences},
    {"mul", "product(any, any)", Arithmetic, multiply},
    {"noise", "S(V)", Float, noise},
    {"normalize", "V(V)", Float, [](Call& c) { return c[0] * dot(c[0], c[0]).apply(Op::InverseSqrt); }},
    {"pow", "T(T, T)", Float, [](Call& c) { return power(c[0], c[1], c.builder); }},
    {"radians", "T(T)", Float, [](Call& c) { return c[0] * (pi / 180); }},
    {"rcp", "T(T)", Real, [](Call& c) { return c[0].number(1) / c[0]; }},
    {"reflect", "V(V, V)", Float, [](Call& c) { return c[0] - c[1] * (dot(c[0], c[1]) * 2); }},
    {"refract", "V(V, V, First)", Float, refract},
    {"reversebits", "uintT(uintT)", Any, single<Op::ReverseBits>},
    {"round", "T(T)", Float, single<Op::Round>},
    {"rsqrt", "T(T)", Float, single<Op::InverseSqrt>},
    {"saturate", "T(T)", Real, [](Call& c) { return saturate(c[0]); }},
    {"sign", "intT(T)", Arithmetic, sign},
    {"sin", "T(T)", Float, single<Op::Sin>},
    {"sincos", "void(T, out T, out T)", Float, sincos},
    {"sinh", "T(T)", Float, single<Op::Sinh>},
    {"smoothstep", "T(T, T, T)", Float, smoothstep},
    {"sqrt", "T(T)", Float, single<Op::Sqrt>},
    {"step", "T(T, T)", Float, [](Call& c) { return c[0].apply(Op::LessEqual, c[1]).to(Scalar::Float); }},
    {"tan", "T(T)", Float, single<Op::Tan>},
    {"tanh", "T(T)", Float, singleKeepingNan<Op::Tanh>},
    {"transpose", "transposed(M)", Any, transpose},
    {"trunc", "T(T)", Float, single<Op::Trunc>},

    {"AllMemoryBarrier", "void()", Any, barrier<allMemory>},
    {"AllMemoryBarrierWithGroupSync", "void()", Any, barrier<allMemory | ir::GroupSync>},
    {"DeviceMemoryBarrier", "void()", Any, barrier<ir::DeviceMemory>},
    {"DeviceMemoryBarrierWithGroupSync", "void()", Any, barrier<ir::DeviceMemory | ir::GroupSync>},
    {"GroupMemoryBarrier", "void()", Any, barrier<ir::GroupMemory>},
    {"GroupMemoryBarrierWithGroupSync", "void()", Any, barrier<ir::GroupMemory | ir::GroupSync>},

    {"InterlockedAdd", update, Word, nullptr, AtomicOp::Add},
    {"InterlockedAdd", exchange, Word, nullptr, AtomicOp::Add},
    {"InterlockedAnd", update, Word, nullptr, AtomicOp::And},
    {"InterlockedAnd", exchange, Word, nullptr, AtomicOp::And},
    {"InterlockedOr", update, Word, nullptr, AtomicOp::Or},
    {"InterlockedOr", exchange, Word, nullptr, AtomicOp::Or},
    {"InterlockedXor", update, Word, nullptr, AtomicOp::Xor},
    {"InterlockedXor", exchange, Word, nullptr, AtomicOp::Xor},
    {"InterlockedMin", update, Word, nullptr, AtomicOp::Min},
    {"InterlockedMin", exchange, Word, nullptr, AtomicOp::Min},
    {"InterlockedMax", update, Word, nullptr, AtomicOp::Max},
    {"InterlockedMax", exchange, Word, nullptr, AtomicOp::Max},
    {"InterlockedExchange", exchange, Word, nullptr, AtomicOp::Exchange},
    {"InterlockedCompareStore", "void(Target, S, S)", Word, nullptr, AtomicOp::CompareExchange},
    {"InterlockedCompareExchange", "void(Target, S, S, out S)", Word, nullptr, AtomicOp::CompareExchange},

    // No resource is tiled, so all of each is always there.
    {"CheckAccessFullyMapped", "bool(uint)", Any, [](Call& c) { return c[0].to(Scalar::Bool); }},
    {"EvaluateAttributeAtSample", "T(T, uint)", Any, interpolate<Op::InputAtSample>},
    {"EvaluateAttributeCentroid", "T(T)", Any, interpolate<Op::InputAtCentroid>},
    {"EvaluateAttributeSnapped", "T(T, int2)", Any, interpolate<Op::InputAtOffset>},
    {"GetRenderTargetSampleCount", "uint()", Any, [](Call& c) { return c.number(Scalar::Uint, c.hooks.samples); }},
    {"GetRenderTargetSamplePosition", "float2(uint)", Any, [](Call& c) { return samplePosition(c, c.number(Scalar::Uint, c.hooks.samples), c[0]); }},

    {"Process2DQuadTessFactorsAvg", axisFactors, Any, processFactors<Op::Add, true>},
    {"Process2DQuadTessFactorsMax", axisFactors, Any, processFactors<Op::Max, true>},
    {"Process2DQuadTessFactorsMin", axisFactors, Any, processFactors<Op::Min, true>},
    {"ProcessIsolineTessFactors", "void(float, float, out float, out float)", Any, processIsolineFactors},
    {"ProcessQuadTessFactorsAvg", quadFactors, Any, processFactors<Op::Add, false>},
    {"ProcessQuadTessFactorsMax", quadFactors, Any, processFactors<Op::Max, false>},
    {"ProcessQuadTessFactorsMin", quadFactors, Any, processFactors<Op::Min, false>},
    {"ProcessTriTessFactorsAvg", triFactors, Any, processFactors<Op::Add, false>},
    {"ProcessTriTessFactorsMax", triFactors, Any, processFactors<Op::Max, false>},
    {"ProcessTriTessFactorsMin", triFactors, Any, processFactors<Op::Min, false>},
};
// clang-format on

} // namespace

void StageHooks::discardIf(ir::Builder& builder, ir::Id condition) const {
    if (observer)
        observer->discard(condition);
    builder.append({Op::Discard}, {condition});
}

Components Call::unpack(ir::Id vector, size_t count) const {
    return nothing().map(
        count, [&](size_t i) { return builder.extract(vector, static_cast<uint32_t>(i)); });
}

Pattern parsePattern(std::string_view signature, const ObjectInfo& object) {
    size_t start = signature.find('(');
    Pattern pattern{signature.substr(0, start)};
    bool isOptional = false;
    for (size_t end = 0; ++start < signature.size() - 1; start = end) {
        end = signature.find_first_of(",)", start);
        std::string_view word = signature.substr(start, end - start);
        isOptional |= word.find('[') != word.npos;
        const bool isOutput = word.find("out ") != word.npos;
        word = word.substr(word.find_last_of(" [") + 1);
        word = word.substr(0, word.find(']'));
        if (word == "offset" && isOptional && object.dimension == Dimension::Cube)
            continue;
        pattern.parameters.push_back({word, isOutput});
        pattern.required += !isOptional;
    }
    return pattern;
}

std::span<const Intrinsic> findIntrinsics(std::string_view name) {
    const std::span<const Intrinsic> table =
        name.starts_with("tex") ? textureIntrinsics() : intrinsics;
    const auto first = std::ranges::find(table, name, &Intrinsic::name);
    return {first,
            std::find_if(first, table.end(), [&](const auto& row) { return row.name != name; })};
}

std::vector<std::string> intrinsicNames() {
    std::vector<std::string> names;
    for (const auto table : {std::span<const Intrinsic>(intrinsics), textureIntrinsics()}) {
        for (const Intrinsic& intrinsic : table)
            names.emplace_back(intrinsic.name);
    }
    return names;
}

} // namespace fxlab::hlsl
