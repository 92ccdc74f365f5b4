// The lake in the crater: plates of crust that drift and heave on two crossing sine waves.
#include "island.hlsli"
#include <fxlab/waves.hlsli>

float4x4 viewProjection;
float time;
float lavaAmplitude < string UIName = "Lava amplitude"; float UIMin = 0; float UIMax = 2; >;
float lavaFrequency < string UIName = "Lava frequency"; float UIMin = 0; float UIMax = 3; >;
float lavaSpeed < string UIName = "Lava speed"; float UIMin = 0; float UIMax = 5; >;

struct Pixel
{
    float4 clipPosition : SV_Position;
    float2 place : PLACE; // From the middle of the lake.
    float swell : SWELL;
};

Pixel VS(float3 position : POSITION)
{
    WavePoint lava = restingWater(position);
    addSineWave(lava, lavaAmplitude, lavaFrequency, lavaSpeed, time);
    addSineWave(lava, lavaAmplitude / 2, lavaFrequency * 1.3, lavaSpeed * 0.7, time, float2(0, 1));
    Pixel pixel = {mul(float4(craterPosition() + lava.position, 1), viewProjection), position.xz, lava.position.y};
    return pixel;
}

float4 PS(Pixel pixel) : SV_Target
{
    clip(7.2 - length(pixel.place));
    float4 crust = noiseMap.Sample(tiled, pixel.place / 26 + time * lavaSpeed * 0.008);
    return float4(glowOf(saturate(1.05 - crust.a * 1.5 + pixel.swell * 0.25)) + 0.02, 1);
}
