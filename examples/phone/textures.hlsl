// The textures, each drawn once when the scene loads.
#include <fxlab/patterns.hlsli>

// Six faces side by side, in the order +X, -X, +Y, -Y, +Z, -Z. Opposite faces add up to seven.
float4 DieStrip(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    static const int pips[6] = { 3, 4, 5, 2, 6, 1 };
    // For each count, a bit for each place of a 3x3 grid.
    static const uint layouts[7] = { 0, 0x010, 0x101, 0x111, 0x145, 0x155, 0x16D };

    float2 place = (float2(frac(6 * uv.x), uv.y) - 0.5) * 3.9;
    int2 cell = clamp(round(place), -1, 1);
    bool hasPip = layouts[pips[uv.x * 6]] >> (4 + cell.x + 3 * cell.y) & 1;
    float pip = hasPip * (1 - smoothstep(0.34, 0.38, distance(place, cell)));
    return float4(lerp(float3(0.9, 0.12, 0.14), float3(1, 0.98, 0.94), pip), 1);
}

float4 Baize(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float fibres = 0.94 + 0.12 * cellRandom(position.xy);
    float dark = smoothstep(0, 0.42, distance(uv, 0.5));
    return float4(lerp(float3(0.1, 0.55, 0.42) * fibres, float3(0.02, 0.08, 0.09), dark), 1);
}
