// Vertex stages for the standard material that turn plain shapes into a building.
#include <fxlab/standard.hlsl>

float textureSize = 2; // Metres to one repeat.

// Takes texture coordinates from the world, so that blocks of any size have stones of one size.
Pixel Block(Vertex vertex)
{
    Pixel pixel = VS(vertex);
    float3 across = abs(pixel.normal.y) > 0.7 ? float3(1, 0, 0) : normalize(cross(pixel.normal, float3(0, 1, 0)));
    float3 down = cross(pixel.normal, across);
    pixel.uv = float2(dot(pixel.position, across), dot(pixel.position, down)) / textureSize;
    pixel.tangent = float4(across, 1);
    return pixel;
}

// One bay of an arcade, from a grid of five rows: the front, a fold, the underside, a fold and the
// back. It is 2.5 wide and 0.5 thick, and springs from y = 0 to a top at 1.6.
Pixel Arch(Vertex vertex)
{
    int row = round(vertex.uv.y * 5);
    float angle = 3.1415927 * saturate(vertex.uv.x * 1.125 - 0.0625);
    float2 curve = float2(-cos(angle), sin(angle));
    float x = abs(vertex.uv.x - 0.5) > 0.49 ? 1.25 * curve.x : curve.x;
    vertex.position = float3(x, row % 5 == 0 ? 1.6 : curve.y, row < 3 ? -0.25 : 0.25);
    vertex.normal = row / 2 == 1 ? float3(-curve, 0) : float3(0, 0, row < 3 ? -1 : 1);
    if (row / 2 != 1)
        return Block(vertex);

    // The underside takes its courses along the curve.
    vertex.tangent = float4(0, 0, 1, 1);
    vertex.uv = float2(vertex.position.z, angle) / textureSize;
    return VS(vertex);
}
