#include "hlsl/library/library.hpp"

/// tex2D and its kin, from Direct3D 9, where a sampler stands for its texture too.
namespace fxlab::hlsl {
namespace {

using enum Dimension;

/// What the fourth coordinate is for.
enum class Extra : uint8_t { Nothing, Divisor, Bias, Lod };

template <Dimension Shape, Extra Fourth = Extra::Nothing>
Components sample(Call& c) {
    const ir::Id sampler = c[0].ids()[0];
    Resource& resource = resourceOf(c.builder, sampler, c.expr.operands[0]->at);
    // A plain `sampler` takes the shape of its first use.
    if (std::exchange(resource.kind, ResourceKind::CombinedSampler) == ResourceKind::Sampler)
        resource.dimension = Shape;
    if (resource.dimension != Shape)
        fail(c.expr.at, "'{}' samples another kind of texture than {} does", resource.name,
             c.expr.name);

    const uint32_t axes = coordinatesOf(Shape);
    const Components coordinate =
        Fourth == Extra::Divisor ? c[1].first(axes) / c[1][3] : c[1].first(axes);
    ir::ImageOperands operands = {sampler, ir::none, coordinate.packed()};
    if (Fourth == Extra::Bias || Fourth == Extra::Lod)
        operands[Fourth == Extra::Bias ? ir::Bias : ir::Lod] = c[1].ids()[3];
    if (c.arguments.size() == 4) {
        operands[ir::GradientX] = c[2].packed();
        operands[ir::GradientY] = c[3].packed();
    }
    return c.unpack(c.builder.pure({ir::Op::Sample, Scalar::Float, 4}, operands), 4);
}

constexpr Numbers any = Numbers::Any;
constexpr std::string_view withFourth = "float4(sampler, float4)";

constexpr Intrinsic legacyIntrinsics[] = {
    {"tex1D", "float4(sampler, float)", any, sample<Texture1D>},
    {"tex1D", "float4(sampler, float, float, float)", any, sample<Texture1D>},
    {"tex1Dgrad", "float4(sampler, float, float, float)", any, sample<Texture1D>},
    {"tex1Dproj", withFourth, any, sample<Texture1D, Extra::Divisor>},
    {"tex1Dbias", withFourth, any, sample<Texture1D, Extra::Bias>},
    {"tex1Dlod", withFourth, any, sample<Texture1D, Extra::Lod>},
    {"tex2D", "float4(sampler, float2)", any, sample<Texture2D>},
    {"tex2D", "float4(sampler, float2, float2, float2)", any, sample<Texture2D>},
    {"tex2Dgrad", "float4(sampler, float2, float2, float2)", any, sample<Texture2D>},
    {"tex2Dproj", withFourth, any, sample<Texture2D, Extra::Divisor>},
    {"tex2Dbias", withFourth, any, sample<Texture2D, Extra::Bias>},
    {"tex2Dlod", withFourth, any, sample<Texture2D, Extra::Lod>},
    {"tex3D", "float4(sampler, float3)", any, sample<Texture3D>},
    {"tex3D", "float4(sampler, float3, float3, float3)", any, sample<Texture3D>},
    {"tex3Dgrad", "float4(sampler, float3, float3, float3)", any, sample<Texture3D>},
    {"tex3Dproj", withFourth, any, sample<Texture3D, Extra::Divisor>},
    {"tex3Dbias", withFourth, any, sample<Texture3D, Extra::Bias>},
    {"tex3Dlod", withFourth, any, sample<Texture3D, Extra::Lod>},
    {"texCUBE", "float4(sampler, float3)", any, sample<Cube>},
    {"texCUBE", "float4(sampler, float3, float3, float3)", any, sample<Cube>},
    {"texCUBEgrad", "float4(sampler, float3, float3, float3)", any, sample<Cube>},
    {"texCUBEproj", withFourth, any, sample<Cube, Extra::Divisor>},
    {"texCUBEbias", withFourth, any, sample<Cube, Extra::Bias>},
    {"texCUBElod", withFourth, any, sample<Cube, Extra::Lod>},
};

} // namespace

std::span<const Intrinsic> textureIntrinsics() {
    return legacyIntrinsics;
}

} // namespace fxlab::hlsl
