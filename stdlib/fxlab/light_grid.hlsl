// Fills the texture that light_grid.hlsli reads.
#include <fxlab/light_grid.hlsli>

// The position and range of a lamp with no shadows; the range is negative if there is none.
float4 lampOf(int group, int index)
{
    float4 lamp = -1;
#if FXLAB_SPOT_LIGHTS > FXLAB_SPOT_SHADOWS
    int spot = FXLAB_SPOT_SHADOWS + group * GRID_GROUP + index;
    if (spot < FXLAB_SPOT_LIGHTS)
        lamp = float4(spotLights[spot].position, spotLights[spot].range);
#endif
#if FXLAB_POINT_LIGHTS > FXLAB_POINT_SHADOWS
    int bulb = FXLAB_POINT_SHADOWS + (group - SPOT_GROUPS) * GRID_GROUP + index;
    if (group >= SPOT_GROUPS && bulb < FXLAB_POINT_LIGHTS)
        lamp = float4(pointLights[bulb].position, pointLights[bulb].range);
#endif
    return lamp;
}

// Four to a typical range, judged by the first lamps of each type. The harmonic mean hardly
// notices a lamp with no range.
float slabsPerUnit()
{
    float2 sum = 0;
    [unroll] for (int i = 0; i < 16; ++i)
    {
        float range = lampOf(i % 2 * SPOT_GROUPS, i / 2).w;
        sum += range > 0 ? float2(1 / range, 1) : 0;
    }
    return 4 * sum.x / max(sum.y, 1);
}

uint4 PS(float4 position : SV_Position) : SV_Target
{
    uint4 lamps = 0;
#if USES_LIGHT_GRID
    float density = slabsPerUnit();
    int row = int(position.y) - 1;
    if (row < 0)
        return asuint(density);
    for (int i = 0; i < GRID_GROUP; ++i)
    {
        float4 lamp = lampOf(row / 3, i);
        if (lamp.w < 0)
            break;
        float first = floor((lamp[row % 3] - lamp.w) * density);
        float count = floor((lamp[row % 3] + lamp.w) * density) - first + 1;
        if (count >= GRID_SLABS || ((int(position.x) - int(first)) & (GRID_SLABS - 1)) < count)
            lamps |= int4(0, 1, 2, 3) == i / 32 ? 1u << (i & 31) : 0;
    }
#endif
    return lamps;
}
