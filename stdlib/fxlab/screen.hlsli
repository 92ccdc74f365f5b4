// For full-screen passes: where the surface under a pixel is. Any projection will do.
#pragma once

cbuffer ScreenCamera
{
    float4x4 projectionInverse;
    float4x4 viewProjectionInverse;
};

Texture2D<float> sceneDepth; // Give it "@target.screen.depth".

float depthAt(float2 uv)
{
    float2 size;
    sceneDepth.GetDimensions(size.x, size.y);
    return sceneDepth[uint2(clamp(uv * size, 0, size - 1))];
}

// The distance along the view, for a value of the depth buffer.
float linearDepth(float depth)
{
    float4 p = mul(float4(0, 0, depth, 1), projectionInverse);
    return p.z / p.w;
}

float3 unproject(float2 uv, float depth, float4x4 inverse)
{
    float4 p = mul(float4(uv.x * 2 - 1, 1 - uv.y * 2, depth, 1), inverse);
    return p.xyz / p.w;
}

float3 viewPositionAt(float2 uv, float depth)
{
    return unproject(uv, depth, projectionInverse);
}

float3 worldPositionAt(float2 uv, float depth)
{
    return unproject(uv, depth, viewProjectionInverse);
}
