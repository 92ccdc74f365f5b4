// Turns a picture in linear light into one for a display.
// TONE_MAP picks the curve: 1 none, 2 Reinhard, 3 ACES, 4 neutral.
#include <fxlab/color.hlsli>

#ifndef TONE_MAP
#define TONE_MAP 4
#endif

Texture2D source; // Of the target's size.
float exposure = 1;

float4 PS(float4 position : SV_Position) : SV_Target
{
    float4 texel = source[uint2(position.xy)];
    // The upper bound keeps an overflowed highlight white, where infinity would turn into NaN.
    float3 color = clamp(texel.rgb * exposure, 0, 65000);
#if TONE_MAP == 2
    color = toneMapReinhard(color);
#elif TONE_MAP == 3
    color = toneMapAces(color);
#elif TONE_MAP == 4
    color = toneMapNeutral(color);
#endif
    return float4(linearToSrgb(color), texel.a);
}
