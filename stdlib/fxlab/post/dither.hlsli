#pragma once

// Sixteen steps between 0 and 1, each once in any 4x4 block of pixels, in Bayer's order.
float ditherAt(uint2 pixel)
{
    uint2 bits = uint2(pixel.x ^ pixel.y, pixel.y);
    return ((bits.x & 1) * 8 + (bits.y & 1) * 4 + (bits.x & 2) + (bits.y >> 1 & 1) + 0.5) / 16;
}
