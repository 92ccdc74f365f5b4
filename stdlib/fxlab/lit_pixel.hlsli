// What a pixel shader returns so that it works with either renderer. The forward one lights the
// surface at once; the deferred one stores it, and lights each pixel of the screen once.
#pragma once
#include <fxlab/lighting.hlsli>

struct LitPixel
{
    float4 color : SV_Target0;
#ifdef FXLAB_DEFERRED
    float4 diffuse : SV_Target1;
    float4 finish : SV_Target2;  // Reflectance and roughness.
    float4 normals : SV_Target3; // For shading and of the face, each packed into two numbers.
    float depth : SV_Target4;    // Tells the surface from what other shaders draw over it.
#endif
};

// A direction as a point of an octahedron, whose lower half is folded outwards.
float2 foldOctahedron(float2 p)
{
    return (1 - abs(p.yx)) * (p >= 0 ? 1 : -1);
}

float2 packNormal(float3 normal)
{
    normal /= dot(abs(normal), 1);
    return (normal.y >= 0 ? normal.xz : foldOctahedron(normal.xz)) * 0.5 + 0.5;
}

float3 unpackNormal(float2 packed)
{
    float2 p = packed * 2 - 1;
    float y = 1 - abs(p.x) - abs(p.y);
    p = y >= 0 ? p : foldOctahedron(p);
    return normalize(float3(p.x, y, p.y));
}

LitPixel unlitPixel(float4 color)
{
    LitPixel pixel = (LitPixel)0;
    pixel.color = color;
    return pixel;
}

// `screenPosition` is the shader's SV_Position.
LitPixel litPixel(Surface surface, float3 glow, float alpha, float4 screenPosition)
{
#ifdef FXLAB_DEFERRED
    LitPixel pixel;
    pixel.color = float4(ambient(surface) + glow, alpha);
    pixel.diffuse = float4(surface.diffuse, 1);
    pixel.finish = float4(surface.reflectance, surface.roughness);
    pixel.normals = float4(packNormal(surface.normal), packNormal(surface.faceNormal));
    pixel.depth = screenPosition.z;
    return pixel;
#else
    return unlitPixel(float4(shade(surface) + glow, alpha));
#endif
}
