// Antialiasing after the fact, by Timothy Lottes's method: find the edge that a pixel lies on,
// follow it to the ends of its step, and blend across it by where in the step the pixel is.
#include <fxlab/color.hlsli>

Texture2D source;
SamplerState smooth;
float2 resolution;

float lumaOf(float2 pixel)
{
    return luminance(source[uint2(clamp(pixel, 0, resolution - 1))].rgb);
}

float4 colorAt(float2 place)
{
    return source.SampleLevel(smooth, place / resolution, 0);
}

float4 PS(float4 position : SV_Position) : SV_Target
{
    float2 pixel = position.xy;
    float4 color = source[uint2(pixel)];
    float own = luminance(color.rgb);
    float2 before = float2(lumaOf(pixel - float2(1, 0)), lumaOf(pixel - float2(0, 1)));
    float2 after = float2(lumaOf(pixel + float2(1, 0)), lumaOf(pixel + float2(0, 1)));
    float2 high = max(before, after), low = min(before, after);
    float brightest = max(own, max(high.x, high.y));
    float contrast = brightest - min(own, min(low.x, low.y));
    if (contrast < max(0.05, 0.16 * brightest))
        return color;

    float2 bend = abs(before + after - 2 * own);
    float2 across = bend.y >= bend.x ? float2(0, 1) : float2(1, 0);
    float2 along = across.yx;
    float2 rises = float2(dot(before, across), dot(after, across)) - own;
    float rise = abs(rises.x) > abs(rises.y) ? rises.x : rises.y;
    across *= abs(rises.x) > abs(rises.y) ? -1 : 1;

    // Walk both ways between the two rows, in growing strides, until their mean changes.
    float2 reach = 0, ends = 0, change = 0;
    bool2 going = true;
    int i = 0;
    [loop] do
    {
        float stride = 1 << max((i >> 1) - 1, 0);
        ends = going ? reach + stride / 2 : ends;
        reach += going ? stride : 0;
        float2 luma = float2(luminance(colorAt(pixel + across / 2 - along * reach.x).rgb),
                             luminance(colorAt(pixel + across / 2 + along * reach.y).rgb));
        change = luma - (own + rise / 2);
        going = abs(change) < abs(rise) / 4;
    } while (++i < 8 && any(going));
    // Only where the other side takes over at the nearer end does it cover part of this pixel.
    float nearer = ends.x < ends.y ? change.x : change.y;
    bool covered = nearer * sign(rise) >= abs(rise) / 4;
    float blend = covered ? 0.5 - min(ends.x, ends.y) / (ends.x + ends.y) : 0;

    // A lone pixel has no edge to follow; it is softened by how much it stands out.
    float lone = smoothstep(0, 1, abs(dot(before + after, 0.25) - own) / contrast);
    return colorAt(pixel + across * max(blend, 0.5 * lone * lone));
}
