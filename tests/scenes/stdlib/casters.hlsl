#include <fxlab/tessellated.hlsl>

float time;

// Slides along x, in the domain stage alone.
[domain("tri")]
Pixel Slide(TriangleFactors factors, float3 weights : SV_DomainLocation, const OutputPatch<Pixel, 3> corners)
{
    Pixel pixel = pixelWithin(corners[0], corners[1], corners[2], weights);
    pixel.position.x += time;
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);
    return pixel;
}

float4 OwnColor(Pixel pixel) : SV_Target
{
    return float4(0.1, 0.2, 0.3, 1);
}
