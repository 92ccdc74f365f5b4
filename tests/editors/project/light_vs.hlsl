#include "common.hlsli"

struct Output
{
    float4 position : SV_Position;
    float3 normal : NORMAL;
};

Output main(float4 position : POSITION, float3 normal : NORMAL)
{
    Output output = { mul(position, worldViewProj), normal };
    return output;
}
