// The height map and the two textures, each drawn once when the scene loads.
#include <fxlab/patterns.hlsli>

// Hills, and a dome in the middle for the blast to lift.
float Heights(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float hills = layeredNoise(uv, 7);
    return 0.9 * hills * hills + 0.55 * (1 - smoothstep(0, 0.24, distance(uv, 0.5)));
}

float4 Basalt(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(lerp(float3(0.14, 0.16, 0.26), float3(0.55, 0.6, 0.72), layeredNoise(uv, 24)), 1);
}

float4 Ochre(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(lerp(float3(0.45, 0.14, 0.08), float3(1, 0.72, 0.4), layeredNoise(uv, 10)), 1);
}
