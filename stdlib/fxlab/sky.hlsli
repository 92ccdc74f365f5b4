// A clear sky in linear light, for a direction of length 1. Its sun is the first directional light.
#pragma once
#include <fxlab/lights.hlsli>

cbuffer Sky
{
    float3 zenithColor < string UIWidget = "Color"; > = float3(0.12, 0.3, 0.8);
    float3 horizonColor < string UIWidget = "Color"; > = float3(0.7, 0.8, 0.95);
};

// The share of light that haze turns by an angle, after Henyey and Greenstein; 1 on average.
// It goes the more forward as g nears 1.
float scatteringPhase(float cosine, float g)
{
    float spread = 1 + g * g - 2 * g * cosine;
    return (1 - g * g) / (spread * sqrt(spread));
}

float3 clearSky(float3 ray)
{
    float air = exp(-4 * abs(ray.y)); // More of it lies towards the horizon.
    float glow = scatteringPhase(dot(ray, -firstSun().direction), 0.7);
    return lerp(zenithColor, horizonColor, air) + firstSun().color * glow * lerp(0.004, 0.03, air);
}

float3 sunDisc(float3 ray)
{
    return 20 * firstSun().color * smoothstep(0.9998, 0.9999, dot(ray, -firstSun().direction));
}
