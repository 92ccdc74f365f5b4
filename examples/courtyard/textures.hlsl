// Textures that are drawn once. Colours are linear.
#include <fxlab/noise.hlsli>

float2 stones = float2(3, 6); // To one repeat.
float stagger = 0.5;
float3 darkStone, lightStone;

// The height of the masonry in x, and a random number for the stone in y.
float2 stoneAt(float2 uv)
{
    float2 place = uv * stones;
    place.x += floor(place.y) * stagger;
    float2 toJoint = (0.5 - abs(frac(place) - 0.5)) / stones + 0.002 * gradientNoise(uv * 40, 40);
    float face = smoothstep(0.0005, 0.006, min(toJoint.x, toJoint.y));
    return float2(face + 0.6 * fractalNoise(uv * 16, 4, 16), randomOfCell(floor(place), stones).x);
}

float4 StoneColor(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 stone = stoneAt(uv);
    float3 color = lerp(darkStone, lightStone, stone.y + 0.7 * fractalNoise(uv * 4, 4, 4));
    return float4(color * lerp(0.5, 1, saturate(stone.x * 0.9)), 1);
}

float4 StoneNormal(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 slope = float2(stoneAt(uv + float2(0.002, 0)).x, stoneAt(uv - float2(0, 0.002)).x) - stoneAt(uv).x;
    return float4(normalize(float3(-slope, 1)) * 0.5 + 0.5, 1);
}

// White cloth for each drape to dye, with darker bands and a row of diamonds near the hem.
float4 Cloth(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float fromBorder = abs(uv.y - 0.84);
    float diamond = abs(frac(uv.x * 9) - 0.5) + fromBorder * 12;
    bool dark = diamond < 0.42 || abs(fromBorder - 0.06) < 0.008 || abs(uv.y - 0.08) < 0.01;
    return float4((dark ? 0.25 : 0.9 + 0.1 * gradientNoise(uv * 100)).xxx, 1);
}
