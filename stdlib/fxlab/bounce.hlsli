// Ambient light in a box with an open top, from a lattice of probes that bounce.hlsl fills.
// A probe holds (b, a), where a white surface with normal n would reflect a + b.n.
#pragma once
#include <fxlab/lights.hlsli>

#if defined(FXLAB_BOUNCE) || defined(FILLS_PROBES)
static const float3 probeCounts = float3(16, 12, 6); // The slices along z lie side by side.

cbuffer Bounce
{
    float3 bounceMin = float3(-5, 0, -5);
    float bounceReach < string UIName = "Bounce: reach past the walls"; float UIMin = 1; float UIMax = 10; > = 3;
    float3 bounceMax = 5;
    float3 bounceColor < string UIWidget = "Color"; > = float3(0.55, 0.45, 0.34);
};

Texture2D skyProbes, sunProbes;
SamplerState probeSampler;

float readProbes(Texture2D probes, float3 cell, float3 normal)
{
    float slice = min(floor(cell.z), probeCounts.z - 2);
    float2 uv = (cell.xy + float2(slice * probeCounts.x, 0) + 0.5) / (probeCounts.xy * float2(probeCounts.z, 1));
    float4 probe = lerp(probes.SampleLevel(probeSampler, uv, 0),
                        probes.SampleLevel(probeSampler, uv + float2(1 / probeCounts.z, 0), 0), cell.z - slice);
    // Two terms can overshoot below zero, where in truth a little light arrives.
    return max(dot(probe, float4(normal, 1)), 0.2 * probe.w);
}

float3 bouncedLight(float3 position, float3 normal, float3 skyColor)
{
    float3 inside = clamp(position, bounceMin, bounceMax);
    float3 cell = (inside - bounceMin) / (bounceMax - bounceMin) * (probeCounts - 1);
    float3 light = readProbes(skyProbes, cell, normal) * skyColor +
                   readProbes(sunProbes, cell, normal) * firstSun().color * bounceColor;
    // Behind the walls, as under an arcade, it comes through the openings and dies away.
    float3 behind = (position - inside) / bounceReach;
    return position.y > bounceMax.y ? light : light / (1 + dot(behind, behind));
}
#endif
