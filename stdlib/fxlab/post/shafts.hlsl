#include "dither.hlsli"
#include <fxlab/screen.hlsli>
#include <fxlab/sky.hlsli>

float shaftDensity < string UIName = "Shafts: density"; float UIMin = 0; float UIMax = 0.01; >;
float shaftReach < string UIName = "Shafts: reach"; >;

// The length of the ray that lies in sunlight, weighted by how much of that turns to the eye.
float2 March(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    const int steps = 12;
    float3 start = worldPositionAt(uv, 0);
    float3 ray = worldPositionAt(uv, depthAt(uv)) - start;
    float span = clamp(length(ray), 1e-3, shaftReach);
    ray = normalize(ray);

    float dither = ditherAt(position.xy);
    float lit = 0;
    [unroll] for (int i = 0; i < steps; ++i)
        lit += sunReaches(start + ray * span * (i + dither) / steps);
    return float2(span * lit / steps * scatteringPhase(dot(ray, -firstSun().direction), 0.4), span);
}

Texture2D<float> scattered;
SamplerState smooth;

float4 Add(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(firstSun().color * shaftDensity * scattered.SampleLevel(smooth, uv, 0), 1);
}
