// Finds the lamps that may reach a point. Each axis of the world is cut into slabs, and a texture
// has a bit for each slab and lamp: whether the lamp's range touches it. A lamp matters only if
// it touches all three slabs of the point. The slabs repeat, so the grid has no bounds, and
// serves every camera.
#pragma once
#include <fxlab/lights.hlsli>

#define GRID_SLABS 128
#define GRID_GROUP 128 // Lamps in one texel.
#define SPOT_GROUPS ((FXLAB_SPOT_LIGHTS - FXLAB_SPOT_SHADOWS + GRID_GROUP - 1) / GRID_GROUP)

// Looking a few lamps up would cost more than it saves.
#define USES_LIGHT_GRID (FXLAB_SPOT_LIGHTS - FXLAB_SPOT_SHADOWS + FXLAB_POINT_LIGHTS - FXLAB_POINT_SHADOWS > 8)

// Row 0 holds the slabs in a unit of length. Then come x, y and z of each group, the spots' first.
Texture2D<uint4> lightGrid;

uint4 lampsNear(float3 position, int group)
{
    int3 slab = int3(floor(position * asfloat(lightGrid[uint2(0, 0)].x))) & (GRID_SLABS - 1);
    int row = 1 + 3 * group;
    return lightGrid[uint2(slab.x, row)] & lightGrid[uint2(slab.y, row + 1)] &
           lightGrid[uint2(slab.z, row + 2)];
}

// Clears the lowest bit that is set, and returns its number.
int takeLamp(inout uint4 lamps)
{
    int word = lamps.x ? 0 : lamps.y ? 1 : lamps.z ? 2 : 3;
    uint bits = lamps.x ? lamps.x : lamps.y ? lamps.y : lamps.z ? lamps.z : lamps.w;
    lamps = int4(0, 1, 2, 3) == word ? bits & (bits - 1) : lamps;
    return 32 * word + firstbitlow(bits);
}

// Runs the next statement with i set to each lamp from `first` up to `end` that may reach there.
#if defined(FXLAB_LIGHT_GRID) && USES_LIGHT_GRID
#define FOR_LAMPS_NEAR(i, position, first, end, firstGroup)                                  \
    [unroll] for (int group = 0; first + group * GRID_GROUP < end; ++group)                  \
        [loop] for (uint4 lamps = lampsNear(position, firstGroup + group); any(lamps);)      \
            if ((i = first + group * GRID_GROUP + takeLamp(lamps)) < end)
#else
#define FOR_LAMPS_NEAR(i, position, first, end, firstGroup) for (i = first; i < end; ++i)
#endif
