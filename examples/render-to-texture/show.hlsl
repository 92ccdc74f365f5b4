// The later passes: the first one's picture is now a texture like any other.

Texture2D picture;
SamplerState smooth;

float4 Swapped(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return picture.Sample(smooth, uv).bgra;
}

float4 AsDrawn(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return picture.Sample(smooth, uv);
}
