// The textures to choose from, each drawn once when the scene loads.
#include <fxlab/patterns.hlsli>

static const float pi = 3.14159265;

// Stripes, pushed about by noise.
float4 Marble(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float wave = abs(sin(2 * pi * (3 * uv.x + uv.y) + 11 * layeredNoise(uv, int2(8, 4))));
    float3 stone = lerp(float3(0.02, 0.36, 0.38), float3(0.2, 0.85, 0.7), layeredNoise(uv, int2(12, 6)) * wave + 0.15);
    return float4(lerp(float3(1, 0.85, 0.5), stone, smoothstep(0.02, 0.25, wave)), 1);
}

float4 Wood(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float ring = frac(12 * uv.y + 4 * layeredNoise(uv, int2(3, 4)));
    float grain = latticeNoise(uv * int2(16, 200), int2(16, 200));
    return float4(lerp(float3(0.8, 0.52, 0.26), float3(0.42, 0.2, 0.08), 0.7 * ring * ring + 0.3 * grain), 1);
}

float4 Tiles(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 place = uv * float2(24, 12);
    float3 glaze = lerp(float3(0.08, 0.2, 0.7), float3(0.3, 0.8, 0.95), cellRandom(place));
    return float4(any(frac(place) < 0.1) ? 0.9 : glaze, 1);
}
