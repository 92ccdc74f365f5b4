#pragma once

#include <string>

/// Pieces of shaders in the usual style of coursework.
namespace fxlab::test {

inline const std::string toClip = R"(
cbuffer Matrices { matrix worldMatrix; matrix viewMatrix; matrix projectionMatrix; };
float4 toClip(float3 p) { return mul(mul(mul(float4(p, 1), worldMatrix), viewMatrix), projectionMatrix); }
)";

inline const std::string surface = R"(
struct Surface { float4 clip : SV_POSITION; float2 uv : TEXCOORD0; float3 normal : NORMAL; float3 world : TEXCOORD1; };
)";

inline const std::string surfaceVs = toClip + surface + R"(
Surface main(float3 p : POSITION, float2 uv : TEXCOORD0, float3 n : NORMAL) {
    Surface s = { toClip(p), uv, n, mul(float4(p, 1), worldMatrix).xyz };
    return s;
})";

/// A pixel shader for that, which has the sampler `smooth`.
inline std::string surfacePs(const std::string& declarations, const std::string& body) {
    return surface + declarations +
           "\nSamplerState smooth;\nfloat4 main(Surface s) : SV_TARGET { " + body + " }";
}

inline const std::string passingVs = "float3 main(float3 p : POSITION) : POSITION { return p; }";

inline const std::string quadPatch = R"(
struct Corner { float3 p : POSITION; };
struct Factors { float edge[4] : SV_TessFactor; float middle[2] : SV_InsideTessFactor; };
)";

inline const std::string quadHs = quadPatch + R"(
float cuts;
Factors cut() { return (Factors)cuts; }
[domain("quad")] [partitioning("integer")] [outputtopology("triangle_ccw")] [outputcontrolpoints(4)] [patchconstantfunc("cut")]
Corner main(InputPatch<Corner, 4> c, uint i : SV_OutputControlPointID) { return c[i]; })";

/// It writes its height, from 0 to 1, to TEXCOORD0.
inline const std::string quadDs = toClip + quadPatch + R"(
Texture2D relief; SamplerState smooth; float lift;
[domain("quad")]
float4 main(Factors f, float2 at : SV_DomainLocation, const OutputPatch<Corner, 4> c, out float rise : TEXCOORD0) : SV_POSITION {
    float3 p = lerp(lerp(c[0].p, c[1].p, at.x), lerp(c[2].p, c[3].p, at.x), at.y);
    rise = relief.SampleLevel(smooth, p.xz / 24, 0).r;
    return toClip(p + float3(0, rise * lift, 0));
})";

inline const std::string risePs = "float4 main(float4 p : SV_POSITION, float rise : TEXCOORD0) : "
                                  "SV_TARGET { return float4(rise, 1, 0, 1); }";

} // namespace fxlab::test
