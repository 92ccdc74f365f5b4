Texture2D source;

float4 Invert(float4 position : SV_Position) : SV_Target
{
    float4 color = source[uint2(position.xy)];
    return float4(1 - color.rgb, color.a);
}

float4 Swap(float4 position : SV_Position) : SV_Target
{
    return source[uint2(position.xy)].bgra;
}
