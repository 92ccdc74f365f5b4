float3 lightDirection;

float4 main(float4 position : SV_Position, float3 normal : NORMAL) : SV_Target
{
    return 0.2 + saturate(dot(normal, -lightDirection));
}
