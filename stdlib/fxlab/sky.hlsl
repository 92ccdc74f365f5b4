// Draws a sky with one triangle at the far plane. VS serves any pixel shader that wants a ray.
#include <fxlab/sky.hlsli>

float4x4 projectionInverse, viewInverse;

struct SkyPixel
{
    float4 position : SV_Position;
    float3 ray : RAY; // From the eye, in the world; not of length 1.
};

SkyPixel VS(uint vertex : SV_VertexID)
{
    SkyPixel pixel;
    pixel.position = float4(float2(vertex >> 1, vertex & 1) * 4 - 1, 1, 1);
    pixel.ray = mul(mul(pixel.position, projectionInverse).xyz, (float3x3)viewInverse);
    return pixel;
}

float4 PS(SkyPixel pixel) : SV_Target
{
    float3 ray = normalize(pixel.ray);
    return float4(clearSky(ray) + sunDisc(ray), 1);
}
