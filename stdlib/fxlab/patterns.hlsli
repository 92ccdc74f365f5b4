// Random numbers and noise, for making textures. They use integers, so every device agrees.
#pragma once

// From 0 to 1, for a cell of a lattice.
float cellRandom(int2 cell)
{
    uint bits = uint(cell.x) * 0x9E3779B9 + uint(cell.y) * 0x7F4A7C15 + 1;
    bits = (bits ^ bits >> 15) * 0x85EBCA6B;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35;
    return (bits >> 8) / 16777216.0;
}

// The random numbers of the lattice, joined smoothly. It repeats after `period` cells.
float latticeNoise(float2 place, int2 period = 4096)
{
    int2 low = place - period * floor(place / period);
    int2 high = low + 1 < period ? low + 1 : 0;
    float2 blend = smoothstep(0, 1, frac(place));
    return lerp(lerp(cellRandom(low), cellRandom(int2(high.x, low.y)), blend.x),
                lerp(cellRandom(int2(low.x, high.y)), cellRandom(high), blend.x), blend.y);
}

// Five layers, each twice as fine and half as strong. It tiles the unit square, and lies in 0..1.
float layeredNoise(float2 uv, int2 cells)
{
    float sum = 0;
    for (int layer = 0; layer < 5; ++layer)
        sum += latticeNoise(uv * (cells << layer) + 0.37 * layer, cells << layer) * (16 >> layer);
    return sum / 31;
}
