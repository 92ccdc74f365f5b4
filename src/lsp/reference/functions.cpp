#include "lsp/reference/reference.hpp"

namespace fxlab::lsp {
namespace {

// clang-format off
constexpr Help intrinsicRows[] = {
    {"abs", "x", "The absolute value of each component."},
    {"acos", "x", "The angle in radians, from 0 to π, whose cosine is x. NaN outside -1 to 1."},
    {"all", "x", "True if every component is not zero."},
    {"any", "x", "True if some component is not zero."},
    {"asdouble", "low high", "The double whose 64 bits are these two words."},
    {"asfloat", "bits", "The float that has the same 32 bits. Nothing is converted."},
    {"asin", "x", "The angle in radians, from -π/2 to π/2, whose sine is x. NaN outside -1 to 1."},
    {"asint", "bits", "The int that has the same 32 bits. Nothing is converted."},
    {"asuint", "bits low high", "The uint that has the same 32 bits, or the two words of a double."},
    {"atan", "x", "The angle in radians, from -π/2 to π/2, whose tangent is x."},
    {"atan2", "y x", "The angle in radians, from -π to π, of the point (x, y). Note that y comes first."},
    {"ceil", "x", "Rounds up to a whole number."},
    {"clamp", "x low high", "x, but no less than low and no more than high."},
    {"clip", "x", "Discards the pixel if any component is below zero."},
    {"cos", "radians", "The cosine."},
    {"cosh", "x", "The hyperbolic cosine, (exp(x) + exp(-x)) / 2."},
    {"countbits", "x", "How many bits are 1."},
    {"cross", "a b", "A vector at right angles to both, as long as the area of their parallelogram."},
    {"D3DCOLORtoUBYTE4", "color", "Scales a colour from 0..1 to 0..255, and swaps red with blue."},
    {"ddx", "x", "How much x changes from one pixel to the next one on the right."},
    {"ddx_coarse", "x", "ddx, with one result for each 2×2 block of pixels."},
    {"ddx_fine", "x", "ddx, with a result for each row of a 2×2 block of pixels."},
    {"ddy", "x", "How much x changes from one pixel to the next one down."},
    {"ddy_coarse", "x", "ddy, with one result for each 2×2 block of pixels."},
    {"ddy_fine", "x", "ddy, with a result for each column of a 2×2 block of pixels."},
    {"degrees", "radians", "Converts an angle to degrees: radians * 180 / π."},
    {"determinant", "m", "The factor by which a square matrix scales volumes. It is negative if the matrix mirrors."},
    {"distance", "a b", "The distance between two points: length(a - b)."},
    {"dot", "a b", "The sum of the components' products. For unit vectors, the cosine of the angle between them."},
    {"dst", "a b", "(1, a.y * b.y, a.z, b.w), the terms of a light's attenuation in Direct3D 9."},
    {"errorf", "format values", "Like printf, for a message about a fault."},
    {"exp", "x", "e to the power x."},
    {"exp2", "x", "2 to the power x."},
    {"f16tof32", "bits", "The value of the 16-bit float in the low half of a uint."},
    {"f32tof16", "x", "Rounds to a 16-bit float, and gives its bits in the low half of a uint."},
    {"faceforward", "n incident reference", "n if the incident ray points against the reference normal, and otherwise -n."},
    {"firstbithigh", "x", "The index of the highest bit that is 1, or for a negative int 0. -1 if there is none."},
    {"firstbitlow", "x", "The index of the lowest bit that is 1. -1 if there is none."},
    {"floor", "x", "Rounds down to a whole number."},
    {"fma", "a b c", "a * b + c, for doubles."},
    {"fmod", "x y", "The remainder of x / y. It has the sign of x, unlike GLSL's mod."},
    {"frac", "x", "x - floor(x), which is at least 0 and below 1, also for a negative x."},
    {"frexp", "x exponent", "Splits x into a mantissa, which it returns, and a power of 2."},
    {"fwidth", "x", "abs(ddx(x)) + abs(ddy(x)): about how much x changes across one pixel."},
    {"isfinite", "x", "True if x is neither infinite nor NaN."},
    {"isinf", "x", "True if x is infinite."},
    {"isnan", "x", "True if x is NaN, as after 0 / 0 or the square root of a negative number."},
    {"ldexp", "x exponent", "x times 2 to the power of the exponent."},
    {"length", "v", "The length of a vector: sqrt(dot(v, v))."},
    {"lerp", "a b t", "Blends linearly from a at t = 0 to b at t = 1. It does not clamp t."},
    {"lit", "nDotL nDotH power", "The Blinn-Phong terms (1, diffuse, specular, 1)."},
    {"log", "x", "The natural logarithm. NaN below 0."},
    {"log10", "x", "The logarithm to base 10. NaN below 0."},
    {"log2", "x", "The logarithm to base 2. NaN below 0."},
    {"mad", "a b c", "a * b + c."},
    {"max", "a b", "The larger of the two, component by component."},
    {"min", "a b", "The smaller of the two, component by component."},
    {"modf", "x whole", "Splits x into its fraction, which it returns, and its whole part. Both have the sign of x."},
    {"msad4", "reference source sums", "Adds up the differences between 4 bytes and the source, at each of 4 alignments. Bytes of 0 in the reference do not count."},
    {"mul", "a b", "The matrix product. A vector is a row on the left, and a column on the right."},
    {"noise", "position", "Meant for Direct3D 9's texture shaders. Use a noise function of your own, or fxlab/noise.hlsli."},
    {"normalize", "v", "The vector with length 1 that points the same way. NaN for a zero vector."},
    {"pow", "x y", "x to the power y. NaN for a negative x, unless y is a small whole constant."},
    {"printf", "format values", "Formats values as C's printf does, to help in debugging."},
    {"radians", "degrees", "Converts an angle to radians: degrees * π / 180."},
    {"rcp", "x", "1 / x."},
    {"reflect", "incident normal", "The direction of a ray after it bounces. The ray points at the surface, and the normal must have length 1."},
    {"refract", "incident normal ratio", "The direction of a ray after it enters a surface, or zero if it is totally reflected. The ratio is the old refractive index over the new."},
    {"reversebits", "x", "The 32 bits in the opposite order."},
    {"round", "x", "Rounds to the nearest whole number, and a half to the even one."},
    {"rsqrt", "x", "1 / sqrt(x)."},
    {"saturate", "x", "Clamps to the range 0 to 1. NaN becomes 0."},
    {"sign", "x", "-1, 0 or 1, as an int."},
    {"sin", "radians", "The sine."},
    {"sincos", "radians sine cosine", "The sine and the cosine together."},
    {"sinh", "x", "The hyperbolic sine, (exp(x) - exp(-x)) / 2."},
    {"smoothstep", "low high x", "0 up to low, 1 from high on, and the curve 3t² - 2t³ between them."},
    {"sqrt", "x", "The square root. NaN below 0."},
    {"step", "edge x", "1 if x is at least the edge, and otherwise 0."},
    {"tan", "radians", "The tangent."},
    {"tanh", "x", "The hyperbolic tangent, an S-curve from -1 to 1."},
    {"transpose", "m", "The matrix with its rows and columns exchanged."},
    {"trunc", "x", "Rounds towards zero."},

    {"AllMemoryBarrier", "", "Completes this thread's accesses to groupshared memory and writable resources before it makes more."},
    {"DeviceMemoryBarrier", "", "Completes this thread's accesses to writable resources before it makes more."},
    {"GroupMemoryBarrier", "", "Completes this thread's accesses to groupshared memory before it makes more."},
    {"AllMemoryBarrierWithGroupSync", "", "Waits until every thread of the group is here, with all its writes visible."},
    {"DeviceMemoryBarrierWithGroupSync", "", "Waits until every thread of the group is here, with its writes to resources visible."},
    {"GroupMemoryBarrierWithGroupSync", "", "Waits until every thread of the group is here, with its writes to groupshared memory visible."},
    {"InterlockedAdd", "target value original", "Adds to the target atomically, and can give the value from before."},
    {"InterlockedAnd", "target value original", "Does target &= value atomically, and can give the value from before."},
    {"InterlockedOr", "target value original", "Does target |= value atomically, and can give the value from before."},
    {"InterlockedXor", "target value original", "Does target ^= value atomically, and can give the value from before."},
    {"InterlockedMin", "target value original", "Keeps the smaller of the two atomically, and can give the value from before."},
    {"InterlockedMax", "target value original", "Keeps the larger of the two atomically, and can give the value from before."},
    {"InterlockedExchange", "target value original", "Stores the value atomically, and gives the value from before."},
    {"InterlockedCompareStore", "target expected value", "Stores the value atomically if the target holds the expected one."},
    {"InterlockedCompareExchange", "target expected value original", "Stores the value atomically if the target holds the expected one, and gives the value from before."},

    {"CheckAccessFullyMapped", "status", "Whether a read from a tiled resource found all its memory."},
    {"EvaluateAttributeAtSample", "input sample", "Interpolates a pixel shader's input at one of the pixel's samples."},
    {"EvaluateAttributeCentroid", "input", "Interpolates a pixel shader's input within the part of the pixel that the triangle covers."},
    {"EvaluateAttributeSnapped", "input offset", "Interpolates a pixel shader's input away from the pixel's centre, by -8 to 7 sixteenths of a pixel."},
    {"GetRenderTargetSampleCount", "", "How many samples each pixel of the render target has."},
    {"GetRenderTargetSamplePosition", "sample", "Where a sample lies from the pixel's centre, in pixels."},
    {"ProcessIsolineTessFactors", "detail density roundedDetail roundedDensity", "Clamps and rounds an isoline's two tessellation factors."},
    {"Process*Avg", "edges insideScale roundedEdges roundedInside unroundedInside", "Rounds a patch's edge factors, and makes its inside factors from their average."},
    {"Process*Max", "edges insideScale roundedEdges roundedInside unroundedInside", "Rounds a patch's edge factors, and makes its inside factors from the largest."},
    {"Process*Min", "edges insideScale roundedEdges roundedInside unroundedInside", "Rounds a patch's edge factors, and makes its inside factors from the smallest."},

    {"tex*grad", "sampler coordinate ddx ddy", "Samples a texture as in Direct3D 9, at the mip level that these derivatives give."},
    {"tex*proj", "sampler coordinate", "Samples a texture as in Direct3D 9, after dividing the coordinate by its w."},
    {"tex*bias", "sampler coordinate", "Samples a texture as in Direct3D 9, with the coordinate's w added to the mip level."},
    {"tex*lod", "sampler coordinate", "Samples a texture as in Direct3D 9, at the mip level in the coordinate's w. It works in any stage."},
    {"tex*", "sampler coordinate ddx ddy", "Samples a texture as in Direct3D 9. Without derivatives, it needs a pixel shader."},
};

constexpr Help methodRows[] = {
    {"Sample", "", "The filtered value at a coordinate from 0 to 1. It picks the mip level from derivatives, so it needs a pixel shader."},
    {"SampleBias", "", "Like Sample, with a bias added to the mip level. A positive bias blurs."},
    {"SampleLevel", "", "The filtered value at the mip level that you give. It works in any stage."},
    {"SampleGrad", "", "The filtered value at the mip level that your own derivatives give. It works in any stage."},
    {"SampleCmp", "", "Compares the reference with each nearby texel, and filters the results: from 0 if all fail to 1 if all pass."},
    {"SampleCmpLevelZero", "", "Like SampleCmp, at the largest mip level. It is the usual way to read a shadow map, and works in any stage."},
    {"GatherCmp*", "", "Compares the reference with each of the four texels that bilinear filtering would blend."},
    {"Gather*", "", "One channel of the four texels that bilinear filtering would blend: lower left, lower right, upper right, upper left."},
    {"CalculateLevelOfDetail", "", "The mip level that Sample would use."},
    {"CalculateLevelOfDetailUnclamped", "", "The mip level that Sample would use if the texture had every level."},
    {"Load", "", "One element, with no filtering. A texture's location is in texels, with the mip level last; a byte buffer's address is in bytes."},
    {"Load*", "", "Consecutive words, from an address in bytes that is a multiple of 4."},
    {"Store*", "", "Writes at an address in bytes that is a multiple of 4."},
    {"mips", "", "texture.mips[level][position] is one texel of a mip level."},
    {"sample", "", "texture.sample[index][position] is one sample of a pixel."},
    {"GetDimensions", "", "Writes the resource's sizes to its outputs. Given a mip level first, a texture also writes its number of levels last."},
    {"Length", "", "The size, in elements or texels."},
    {"GetSamplePosition", "", "Where a sample lies from the pixel's centre, in pixels."},
    {"IncrementCounter", "", "Adds 1 to the buffer's hidden counter, and gives the value from before."},
    {"DecrementCounter", "", "Takes 1 from the buffer's hidden counter, and gives the value after that."},
    {"Append", "", "Adds a vertex to a geometry shader's strip, or an element to the end of a buffer."},
    {"Consume", "", "Takes an element from the end of the buffer."},
    {"RestartStrip", "", "Ends the strip, so that the next vertex begins another."},
    {"Interlocked*", "", "Changes the word at an address in bytes atomically, as the intrinsic of this name does."},
};
// clang-format on

} // namespace

std::span<const Help> intrinsicHelp() {
    return intrinsicRows;
}

std::span<const Help> methodHelp() {
    return methodRows;
}

const Help* findHelp(std::span<const Help> table, std::string_view name) {
    for (const Help& row : table) {
        const size_t star = row.name.find('*');
        if (star == name.npos ? row.name == name
                              : name.starts_with(row.name.substr(0, star)) &&
                                    name.ends_with(row.name.substr(star + 1)))
            return &row;
    }
    return nullptr;
}

} // namespace fxlab::lsp
