// The height maps and the textures, each drawn once when the scene loads.
#include <fxlab/noise.hlsli>
#include <fxlab/patterns.hlsli>

Texture2D heights; // The chosen height map.
SamplerState smooth;

// Noise folded about zero has crests, here a little rounded. Each finer layer is weighted by the one
// before, so ridges branch off ridges and the valleys stay smooth. It lies in 0..1.
float ridges(float2 uv)
{
    float2 place = 4 * uv + 0.25 * float2(gradientNoise(5 * uv + 9), gradientNoise(5 * uv + 3));
    float sum = 0, weight = 1;
    for (int layer = 0; layer < 6; ++layer)
    {
        float crest = pow(saturate(1 - 1.6 * length(float2(gradientNoise(place + 4.3), 0.02))), 2);
        sum += crest * weight * pow(0.46, layer);
        weight = saturate(0.25 + crest * weight);
        place = mul(place, float2x2(1.6, 1.2, -1.2, 1.6)); // Twice as fine, and turned.
    }
    return sum * 0.6;
}

// 1 in the middle, and 0 from `radius` on, along a ragged coast.
float inland(float2 uv, float radius)
{
    return saturate(1 - (distance(uv, 0.5) + 0.09 * fractalNoise(4 * uv + 2, 4)) / radius);
}

float Island(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return max(pow(inland(uv, 0.5), 1.25) * (0.3 + 0.95 * ridges(uv)) - 0.05, 0);
}

// A range that winds from corner to corner.
float Mountains(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float aside = (uv.x + uv.y - 1 + 0.12 * sin(9 * uv.x)) / 0.42;
    float2 margin = smoothstep(0.5, 0.2, abs(uv - 0.5));
    return max(margin.x * margin.y * (0.3 + 0.7 * exp(-aside * aside)) * (0.2 + 0.7 * ridges(uv + 2)) - 0.04, 0);
}

float Crater(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float fromRim = length(float2(distance(uv, 0.5) - 0.23, 0.012));
    return max(exp(-10 * fromRim) * (0.35 + 0.4 * ridges(uv + 5)) - 0.08, 0);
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
    color = lerp(color, float3(0.56, 0.48, 0.42) * (0.6 + 0.8 * mottle), smoothstep(4.2, 6, length(slopeAt(uv)) + 6 * height));
    color = lerp(color, 1, smoothstep(0.66, 0.72, height + 0.3 * mottle));
    color = lerp(float3(0.95, 0.86, 0.6), color, smoothstep(0.02, 0.04, height));

    // The heights on a spiral about this place tell how near the land is.
    float shallows = 0;
    for (int i = 0; i < 16; ++i)
        shallows += heights.SampleLevel(smooth, uv + 0.013 * sqrt(i) * float2(cos(2.4 * i), sin(2.4 * i)), 3).r;
    shallows = saturate(2.5 * shallows);
    float3 sea = lerp(float3(0.06, 0.36, 0.66), float3(0.25, 0.8, 0.82), sqrt(shallows));
    return float4(lerp(sea, color, smoothstep(0, 0.004, height)), 1);
}

// Layers of sandstone.
float4 Desert(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float layer = latticeNoise(float2(30 * heights.Sample(smooth, uv).r + 2 * layeredNoise(uv, 12), 0));
    return float4(lerp(float3(0.72, 0.3, 0.16), float3(1, 0.8, 0.52), layer), 1);
}
