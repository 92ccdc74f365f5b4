// The height maps and the two textures, each drawn once when the scene loads.
#include <fxlab/noise.hlsli>
#include <fxlab/patterns.hlsli>

// Low hills all round, which leave the middle to each map.
float hills(float2 uv)
{
    float noise = layeredNoise(uv, 7);
    return 0.9 * noise * noise * (0.35 + smoothstep(0.15, 0.4, distance(uv, 0.5)));
}

// The distance from the middle, bent by noise so that slopes have spurs and gullies.
float fromMiddle(float2 uv)
{
    return distance(uv, 0.5) * (1 + 0.45 * fractalNoise(11 * uv, 3));
}

float Peak(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return hills(uv) + 0.88 * pow(saturate(1 - fromMiddle(uv) / 0.27), 1.6);
}

float Crater(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return hills(uv) + 0.6 * exp(-20 * abs(fromMiddle(uv) - 0.11));
}

float Mesa(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float r = fromMiddle(uv);
    return hills(uv) + 0.4 * smoothstep(0.115, 0.085, r) + 0.3 * smoothstep(0.24, 0.1, r);
}

float4 Basalt(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(lerp(float3(0.18, 0.24, 0.32), float3(0.55, 0.66, 0.74), layeredNoise(uv, 24)), 1);
}

float4 Ochre(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(lerp(float3(0.55, 0.2, 0.1), float3(1, 0.76, 0.44), layeredNoise(uv, 10)), 1);
}
