// Vertex stages for the standard material, for things that stand on the ground at any height.
#include "island.hlsli"
#include <fxlab/noise.hlsli>
#include <fxlab/standard.hlsl>

float3 objectPosition;

Pixel standing(Pixel pixel, float2 foot)
{
    pixel.position.y += groundAt(foot);
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);
    return pixel;
}

Pixel OnGround(Vertex vertex)
{
    return standing(VS(vertex), objectPosition.xz);
}

// A palm is a grid rolled into a trunk, and more grids bent into fronds.
static const uint frondsPerPalm = 15;
float4 palms[16]; // x, z, height, and how far the top leans along x.

float3 trunkAt(float4 palm, float up)
{
    return float3(palm.x + palm.w * up * (0.4 + 0.6 * up), palm.z * up - 0.2, palm.y);
}

Pixel Trunk(Vertex vertex, uint instance : SV_InstanceID)
{
    float4 palm = palms[instance];
    vertex.normal = float3(cos(6.2832 * vertex.uv.x), 0, sin(6.2832 * vertex.uv.x));
    vertex.position = trunkAt(palm, vertex.uv.y) + vertex.normal * (0.1 + 0.1 * exp(-4 * vertex.uv.y));
    return standing(VS(vertex), palm.xy);
}

Pixel Frond(Vertex vertex, uint instance : SV_InstanceID)
{
    float4 palm = palms[instance / frondsPerPalm];
    float3 luck = random3(int2(instance, 3));
    float3 outward = float3(cos(2.4 * instance), 0, sin(2.4 * instance));
    float rise = lerp(-0.15, 1.25, (instance % frondsPerPalm) / (frondsPerPalm - 1.0));
    float along = vertex.uv.y, across = vertex.uv.x * 2 - 1;
    float width = 0.2 * sqrt(saturate(sin(0.2 + 2.9 * along)));

    float3 spine = outward * along * (1 - 0.3 * rise * rise) + float3(0, (rise - 0.72 * along) * along, 0);
    float3 leaf = outward.zyx * float3(1, 0, -1) * across - float3(0, 0.7 * abs(across), 0);
    vertex.position = trunkAt(palm, 1) + (spine + leaf * width) * (2.3 + 0.6 * luck.x);
    vertex.normal = float3(0, 1, 0) + leaf * 0.5 + outward * along;
    return standing(VS(vertex), palm.xy);
}

// A cut-out of leaflets that slant away from the spine.
float4 Leaflets(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float across = abs(uv.x * 2 - 1);
    float leaflet = abs(frac(uv.y * 17 - across * 1.8) - 0.5) * 2;
    return float4(lerp(float3(0.3, 0.42, 0.12), float3(0.14, 0.3, 0.08), across), leaflet > across * across * 0.9 + 0.12 || across < 0.1);
}
