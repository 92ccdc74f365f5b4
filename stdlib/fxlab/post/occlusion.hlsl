#include "dither.hlsli"
#include <fxlab/color.hlsli>
#include <fxlab/screen.hlsli>

float4x4 projection;
float occlusionRadius < string UIName = "Occlusion radius"; float UIMin = 0.01; float UIMax = 3; >;
float occlusionStrength < string UIName = "Occlusion strength"; float UIMin = 0; float UIMax = 3; >;

// The point that a pixel shows, in the view's space.
float3 pointAt(float2 pixel, float2 size)
{
    pixel = floor(clamp(pixel, 0, size - 1));
    return viewPositionAt((pixel + 0.5) / size, sceneDepth[uint2(pixel)]);
}

// Of the steps to the two neighbours, the flatter is the likelier to stay on the same surface.
float3 stepAlong(float2 axis, float2 pixel, float2 size, float3 here)
{
    float3 ahead = pointAt(pixel + axis, size) - here;
    float3 behind = here - pointAt(pixel - axis, size);
    return abs(ahead.z) < abs(behind.z) ? ahead : behind;
}

// Neighbours on a spiral hide the sky by how far they rise above the surface, if they are near.
float2 Find(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    const int samples = 8;
    float2 size;
    sceneDepth.GetDimensions(size.x, size.y);
    float2 pixel = clamp(uv * size - 0.25, 1, size - 2);
    float3 here = pointAt(pixel, size);
    float3 normal = normalize(cross(stepAlong(float2(1, 0), pixel, size, here),
                                    stepAlong(float2(0, 1), pixel, size, here)));
    float4 edge = mul(float4(0, occlusionRadius, here.z, 1), projection);
    float reach = min(edge.y / edge.w, 0.4) * size.y / 2;

    float dither = ditherAt(position.xy);
    float2 spoke = float2(cos(6.2832 * 7 * dither), sin(6.2832 * 7 * dither));
    float hidden = 0;
    [unroll] for (int i = 0; i < samples; ++i)
    {
        float3 to = pointAt(pixel + spoke * reach * (i + dither) / samples, size) - here;
        float squared = dot(to, to) + 1e-12;
        float nearness = saturate(1 - squared / (4 * occlusionRadius * occlusionRadius));
        hidden += saturate(dot(to, normal) * rsqrt(squared) - 0.1) * nearness;
        spoke = mul(spoke, float2x2(-0.7374, 0.6755, -0.6755, -0.7374)); // The golden angle.
    }
    return float2(saturate(1 - 2 * occlusionStrength * hidden / samples), clamp(here.z, 1e-3, 6e4));
}

Texture2D source;
Texture2D<float> openness;
SamplerState smooth;

// Only ambient light should be held back, so a bright pixel, most likely in direct light, is spared.
float4 Apply(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float4 color = source[uint2(position.xy)];
    color.rgb *= lerp(openness.SampleLevel(smooth, uv, 0), 1, saturate(luminance(color.rgb)));
    return color;
}
