// The textures to choose from, each drawn once when the scene loads. They are mostly red, so that the
// swap is plain to see.
#include <fxlab/noise.hlsli>

static const float3 orange = float3(1, 0.42, 0.08), cream = float3(1, 0.92, 0.75), red = float3(0.75, 0.08, 0.1);

float4 Stripes(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float wave = sin(6.2831853 * (5 * uv.x + 4 * uv.y));
    float3 color = lerp(red, orange, smoothstep(-0.45, -0.35, wave));
    return float4(lerp(color, cream, smoothstep(0.75, 0.82, wave)), 1);
}

float4 Checks(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    uint2 cell = uv * float2(16, 8);
    return float4((cell.x + cell.y) % 2 ? red : cream, 1);
}

float4 Cells(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 nearest = cellularNoise(uv * float2(20, 10), float2(20, 10));
    return float4(lerp(cream, lerp(orange, red, nearest.x), smoothstep(0.05, 0.1, nearest.y - nearest.x)), 1);
}
