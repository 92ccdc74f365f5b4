// Gradient and cellular noise. Each repeats after `period` cells, so it can fill a tiling texture.
#pragma once

// Three numbers from 0 to 1. It uses integers alone, so every device agrees.
float3 random3(int2 seed)
{
    uint key = uint(seed.x) * 0x2C1B3C6D ^ uint(seed.y) * 0x297A2D39 + 0x68E31DA4;
    key = (key ^ key >> 16) * 0x45D9F3B5;
    key = (key ^ key >> 14) * 0x9E485565;
    key ^= key >> 16;
    return (uint3(key, key >> 10, key >> 20) & 1023) / 1023.0;
}

float3 randomOfCell(float2 cell, float2 period)
{
    return random3(cell - period * floor((cell + 0.5) / period));
}

// Smooth, within -1 to 1, and 0 at whole coordinates.
float gradientNoise(float2 place, float2 period = 4096)
{
    float2 cell = floor(place);
    float2 f = place - cell;
    float4 corners;
    [unroll] for (int i = 0; i < 4; ++i)
    {
        float2 corner = float2(i & 1, i >> 1);
        corners[i] = dot(randomOfCell(cell + corner, period).xy * 2 - 1, f - corner);
    }
    float2 blend = f * f * f * (f * (f * 6 - 15) + 10);
    float2 rows = lerp(corners.xz, corners.yw, blend.x);
    return lerp(rows.x, rows.y, blend.y);
}

// Octaves of it, each twice as fine and half as strong as the last.
float fractalNoise(float2 place, int octaves, float2 period = 4096)
{
    float sum = 0;
    for (int i = 0; i < octaves; ++i)
        sum += gradientNoise(place * (1 << i) + 7.31 * i, period * (1 << i)) / (1 << i);
    return sum;
}

// The distances to the nearest and the second nearest of points scattered one to a cell.
float2 cellularNoise(float2 place, float2 period = 4096)
{
    float2 nearest = 2;
    for (int i = 0; i < 9; ++i)
    {
        float2 cell = floor(place) + int2(i % 3, i / 3) - 1;
        float d = distance(place, cell + randomOfCell(cell, period).xy);
        nearest = float2(min(nearest.x, d), clamp(d, nearest.x, nearest.y));
    }
    return nearest;
}
