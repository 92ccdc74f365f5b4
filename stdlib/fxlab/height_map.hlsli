// Normals of a height map that lies as on the grid shape: u along +X and v along -Z.
#pragma once

// From the four neighbouring heights. `size` is the map's extent in the world, and `amplitude` the
// height of a texel of 1. Neighbours are a texel away, or `spread` texels.
float3 heightMapNormal(Texture2D heights, SamplerState smooth, float2 uv, float2 size,
                       float amplitude, float spread = 1)
{
    float2 texels;
    heights.GetDimensions(texels.x, texels.y);
    float3 offset = float3(spread / texels, 0);
    float west = heights.SampleLevel(smooth, uv - offset.xz, 0).r;
    float east = heights.SampleLevel(smooth, uv + offset.xz, 0).r;
    float north = heights.SampleLevel(smooth, uv - offset.zy, 0).r;
    float south = heights.SampleLevel(smooth, uv + offset.zy, 0).r;
    float2 slope = amplitude * float2(east - west, north - south) / (2 * offset.xy * size);
    return normalize(float3(-slope.x, 1, -slope.y));
}
