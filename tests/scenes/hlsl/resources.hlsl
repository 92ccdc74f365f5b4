// Pixel x shows case x.
Buffer<float3> triples;
Texture2D ramp;
SamplerState sharp { Filter = ANISOTROPIC; MaxAnisotropy = 8; };

float4 Ramp(float4 pixel : SV_Position) : SV_Target
{
    return float4(floor(pixel.xy), 0, 1);
}

float4 main(float4 pixel : SV_Position) : SV_Target
{
    uint count;
    triples.GetDimensions(count);
    float4 magnified = ramp.Sample(sharp, 0.25 + (pixel.xy - float2(1.5, 0.5)) / 64);
    return pixel.x < 1 ? float4(triples[1], count) : magnified;
}
