float4x4 worldMatrix, viewMatrix, projectionMatrix;

float4 main(float4 position : POSITION, inout float3 normal : NORMAL) : SV_Position
{
    return mul(mul(mul(position, worldMatrix), viewMatrix), projectionMatrix);
}
