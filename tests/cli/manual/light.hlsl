cbuffer Light : register(b0)
{
    float2 angles = float2(0.5, 0.8);
    float3 color = 1;
    float range = 10;
};

cbuffer Camera : register(b1)
{
    float4x4 worldViewProjection;
};

float4 VS(float3 position : POSITION, inout float3 normal : NORMAL) : SV_Position
{
    return mul(float4(position, 1), worldViewProjection);
}

float4 PS(float4 position : SV_Position, float3 normal : NORMAL) : SV_Target
{
    return float4(color * (0.6 + 0.4 * dot(normal.xy, sin(angles))), 1);
}
