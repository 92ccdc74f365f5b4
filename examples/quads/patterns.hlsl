// The two textures, each drawn once when the scene loads.

float4 Checks(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    uint2 cell = uv * 2;
    return (cell.x + cell.y) % 2 ? float4(1, 0.15, 0.1, 1) : float4(1, 0.85, 0.3, 1);
}

float4 Disc(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float outside = smoothstep(0.3, 0.32, distance(uv, 0.5));
    return lerp(float4(1, 1, 1, 1), float4(1, 0.2, 0.3, 1), outside);
}
