Texture2D picture;
SamplerState smooth;

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return picture.Sample(smooth, uv);
}
