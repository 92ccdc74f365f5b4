// The brick texture, drawn once when the scene loads.
#include <fxlab/patterns.hlsli>

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 place = uv * float2(4, 8);
    place.x += floor(place.y) / 2; // Each row is half a brick further along.
    float2 toJoint = (0.5 - abs(frac(place) - 0.5)) * float2(2, 1);

    float3 brick = lerp(float3(0.85, 0.62, 0.52), float3(1, 0.92, 0.85), cellRandom(uint2(place) % uint2(4, 8)));
    brick *= 0.7 + 0.45 * layeredNoise(uv, 16);
    return float4(lerp(0.3, brick, smoothstep(0.03, 0.09, min(toJoint.x, toJoint.y))), 1);
}
