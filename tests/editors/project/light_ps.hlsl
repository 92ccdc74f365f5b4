#include "common.hlsli"

struct Input
{
    float4 position : SV_Position;
    float3 normal : NORMAL;
};

float diffuse(float3 normal)
{
    float facing = dot(normalize(normal), toLight);
    return saturate(facing);
}

float4 main(Input input) : SV_Target
{
    float light = diffuse(input.normal);
#ifdef TOON
    light = ceil(light * 3) / 3;
#endif
    float level = 0.15 + 0.85 * light;
    return tint * level;
}
