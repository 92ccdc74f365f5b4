// Hull and domain stages for the standard material, or for any vertex shader that gives its Pixel.
// They cut triangles finer and leave the picture as it was; displace in a domain shader of your
// own, starting from pixelWithin().
#include <fxlab/standard.hlsl>
#include <fxlab/tessellation.hlsli>

cbuffer Tessellation
{
    float tessellationFactor < string UIName = "Tessellation factor"; float UIMin = 1; float UIMax = 64; > = 8;
    float tessellationRange = 10; // Give it the material's tessellation_range.
};

struct TriangleFactors
{
    float edges[3] : SV_TessFactor;
    float inside : SV_InsideTessFactor;
};

TriangleFactors factorsByDistance(InputPatch<Pixel, 3> corners)
{
    TriangleFactors factors;
    // Edge i lies opposite corner i.
    [unroll] for (int i = 0; i < 3; ++i)
        factors.edges[i] = edgeFactor(corners[(i + 1) % 3].position, corners[(i + 2) % 3].position,
                                      eyePosition, tessellationFactor, tessellationRange);
    factors.inside = max(factors.edges[0], max(factors.edges[1], factors.edges[2]));
    return factors;
}

[domain("tri")]
[partitioning("fractional_odd")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(3)]
[patchconstantfunc("factorsByDistance")]
Pixel HS(InputPatch<Pixel, 3> corners, uint i : SV_OutputControlPointID)
{
    return corners[i];
}

// Normals are blended and not normalised, just as the rasteriser would do it.
Pixel pixelWithin(Pixel a, Pixel b, Pixel c, float3 weights)
{
#define BLEND(member) pixel.member = a.member * weights.x + b.member * weights.y + c.member * weights.z
    Pixel pixel;
    BLEND(clipPosition);
    BLEND(position);
    BLEND(normal);
    BLEND(tangent);
    BLEND(uv);
    BLEND(color);
#ifdef FXLAB_SECOND_UV
    BLEND(secondUv);
#endif
#ifdef FXLAB_DIFFUSE_ONLY
    BLEND(light);
#endif
#undef BLEND
    return pixel;
}

[domain("tri")]
Pixel DS(TriangleFactors factors, float3 weights : SV_DomainLocation, const OutputPatch<Pixel, 3> corners)
{
    return pixelWithin(corners[0], corners[1], corners[2], weights);
}
