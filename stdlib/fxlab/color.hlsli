// Colour spaces and tone-mapping curves. The curves take linear light and give linear 0..1.
#pragma once

float luminance(float3 color)
{
    return dot(color, float3(0.2126, 0.7152, 0.0722));
}

float3 linearToSrgb(float3 color)
{
    color = saturate(color);
    return color <= 0.0031308 ? 12.92 * color : 1.055 * pow(color, 1 / 2.4) - 0.055;
}

float3 srgbToLinear(float3 color)
{
    return color <= 0.04045 ? color / 12.92 : pow((abs(color) + 0.055) / 1.055, 2.4);
}

float3 toneMapReinhard(float3 color)
{
    return color / (1 + color);
}

// Krzysztof Narkowicz's fit of the ACES film curve.
float3 toneMapAces(float3 color)
{
    return saturate(color * (2.51 * color + 0.03) / (color * (2.43 * color + 0.59) + 0.14));
}

// Leaves colours as they are up to a knee. Above it, the brightest channel bends towards 1, and
// the colour fades to white as it does on film. The shoulder is that of Khronos PBR Neutral.
float3 toneMapNeutral(float3 color)
{
    const float knee = 0.76;
    const float room = 1 - knee;
    float peak = max(max(color.r, color.g), max(color.b, knee));
    float bent = 1 - room * room / (peak + room - knee);
    float fade = 1 - 1 / (0.15 * (peak - bent) + 1);
    return lerp(color * (bent / peak), bent, fade);
}
