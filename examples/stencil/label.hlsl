// A caption: one of the rows of labels.png, which is white text on black, with 128 texels to a row.

Texture2D labels;
SamplerState smooth;
float row;

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 size;
    labels.GetDimensions(size.x, size.y);
    return float4(1, 1, 1, labels.Sample(smooth, float2(uv.x, (row + uv.y) * 128 / size.y)).r);
}
