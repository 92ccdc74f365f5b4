// The height maps and the textures, each drawn once when the scene loads.
#include <fxlab/patterns.hlsli>

Texture2D heights; // The chosen height map.
SamplerState smooth;

// Noise folded about its middle has sharp crests.
float ridges(float2 uv)
{
    float sum = 0;
    for (int layer = 0; layer < 6; ++layer)
        sum += pow(1 - abs(2 * latticeNoise(uv * (4 << layer) + 7.3 * layer + 11) - 1), 2) * pow(0.45, layer);
    return sum * 0.55;
}

float Island(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float inland = 1 - smoothstep(0.02, 0.52, distance(uv, 0.5) + 0.3 * (layeredNoise(uv, 4) - 0.5));
    return max(inland * (0.2 + ridges(uv)) - 0.05, 0);
}

float Mountains(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return max(ridges(uv + 2) - 0.25, 0);
}

float Crater(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float rim = exp(-11 * abs(distance(uv, 0.5) - 0.24));
    return max(rim * (0.35 + 0.6 * ridges(uv)) - 0.08, 0);
}

// How fast the height grows with u and with v, from the four neighbouring texels.
float2 slopeAt(float2 uv)
{
    float2 size;
    heights.GetDimensions(size.x, size.y);
    float3 step = float3(1 / size, 0);
    return float2(heights.Sample(smooth, uv + step.xz).r - heights.Sample(smooth, uv - step.xz).r,
                  heights.Sample(smooth, uv + step.zy).r - heights.Sample(smooth, uv - step.zy).r) * size / 2;
}

float2 Slopes(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return slopeAt(uv);
}

// Sea, sand, grass and snow by height, and rock where it is steep.
float4 Summer(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float height = heights.Sample(smooth, uv).r;
    float mottle = layeredNoise(uv, 32);
    float3 color = lerp(float3(0.5, 0.68, 0.22), float3(0.12, 0.38, 0.16), saturate(2.5 * height + 1.5 * mottle - 0.75));
    color = lerp(color, float3(0.56, 0.48, 0.42) * (0.6 + 0.8 * mottle), smoothstep(4.5, 7, length(slopeAt(uv)) + 6 * height));
    color = lerp(color, 1, smoothstep(0.7, 0.76, height + 0.3 * mottle));
    color = lerp(float3(0.95, 0.86, 0.6), color, smoothstep(0.02, 0.04, height));

    // A blurred level of the map tells how near the land is.
    float shallows = saturate(40 * heights.SampleLevel(smooth, uv, 4.5).r);
    float3 sea = lerp(float3(0.06, 0.36, 0.66), float3(0.25, 0.8, 0.82), sqrt(shallows));
    return float4(lerp(sea, color, smoothstep(0, 0.004, height)), 1);
}

// Layers of sandstone.
float4 Desert(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float layer = latticeNoise(float2(30 * heights.Sample(smooth, uv).r + 2 * layeredNoise(uv, 12), 0));
    return float4(lerp(float3(0.72, 0.3, 0.16), float3(1, 0.8, 0.52), layer), 1);
}
