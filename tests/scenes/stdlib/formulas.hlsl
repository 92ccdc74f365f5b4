// Each pixel of a row shows one function of the library.
#include <fxlab/height_map.hlsli>
#include <fxlab/lit_pixel.hlsli>
#include <fxlab/noise.hlsli>
#include <fxlab/tessellation.hlsli>
#include <fxlab/waves.hlsli>

// Rises by 0.5 along u and by 0.25 along v.
float4 Slope(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return dot(uv, float2(0.5, 0.25));
}

Texture2D heights;
SamplerState smooth;

float4 PS(float4 position : SV_Position) : SV_Target
{
    WavePoint one = restingWater(float3(1, 0, 2));
    addGerstnerWave(one, float4(3, 4, 0.5, 10), 0.25);
    WavePoint two = one;
    addGerstnerWave(two, float4(-1, 0, 0.2, 3), 0.25);
    WavePoint sine = restingWater(float3(1, 0, 2));
    addSineWave(sine, 0.5, 2, 3, 0.25);
    float4x4 same = float4x4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);

    float3 results[] = {
        one.position,
        waveNormal(one),
        two.position,
        waveNormal(two),
        sine.position,
        waveNormal(sine),
        heightMapNormal(heights, smooth, 0.5, float2(10, 20), 1),
        heightMapNormal(heights, smooth, 0.5, float2(10, 20), 40),
        float3(edgeFactor(float3(-1, 0, 0), float3(1, 0, 0), 0, 9, 10),
               edgeFactor(float3(-1, 3, 4), float3(1, 3, 4), 0, 9, 10), edgeFactor(20, 21, 0, 9, 10)),
        float3(isOutOfView(-5, 5, same), isOutOfView(float3(1.1, 0, 0), 2, same), isOutOfView(0.9, 2, same)),
        unpackNormal(packNormal(float3(2, -3, -6) / 7)),
        float3(gradientNoise(float2(3, -2)), fractalNoise(float2(0.3, 0.6), 3, 4) - fractalNoise(float2(4.3, -3.4), 3, 4),
               cellularNoise(float2(0.3, 0.6), 4).x - cellularNoise(float2(4.3, -3.4), 4).x),
    };
    return float4(results[uint(position.x)], 1);
}
