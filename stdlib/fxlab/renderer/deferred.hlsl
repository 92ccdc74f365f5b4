// Adds the direct light on the surfaces that litPixel() has stored.
#include <fxlab/lit_pixel.hlsli>
#include <fxlab/screen.hlsli>

Texture2D storedDiffuse, storedFinish, storedNormals;
Texture2D<float> storedDepth;
float3 eyePosition;

float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    uint2 texel = position.xy;
    float depth = storedDepth[texel];
    // Where the depth buffer says otherwise, a shader that does its own lighting is in front.
    // The slack is two steps of a 24-bit buffer.
    if (abs(depth - sceneDepth[texel]) > 1.2e-7)
        discard;

    float4 normals = storedNormals[texel];
    float4 finish = storedFinish[texel];
    Surface surface = matteSurface(worldPositionAt(uv, depth), unpackNormal(normals.xy), eyePosition);
    surface.faceNormal = unpackNormal(normals.zw);
    surface.diffuse = storedDiffuse[texel].rgb;
    surface.reflectance = finish.rgb;
    surface.roughness = finish.a;
    return float4(direct(surface), 1);
}
