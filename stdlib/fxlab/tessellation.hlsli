// For hull shaders: factors that leave no cracks, and a test for patches that cannot be seen.
#pragma once

// From `most` at the eye down to 1 at `range`. It depends on the edge alone, in either order, so
// the two patches that share an edge cut it alike.
float edgeFactor(float3 a, float3 b, float3 eye, float most, float range)
{
    return lerp(max(most, 1), 1, saturate(distance((a + b) / 2, eye) / max(range, 1e-6)));
}

// Whether a box lies wholly beyond one side of the view; if so, give the patch factors of 0. The
// box must hold the patch after displacement. In a shadow pass, the view is the light's.
bool isOutOfView(float3 low, float3 high, float4x4 viewProjection)
{
    float4 inside = -1e30;
    [unroll] for (int i = 0; i < 8; ++i)
    {
        float4 p = mul(float4(int3(i & 1, i & 2, i & 4) ? high : low, 1), viewProjection);
        inside = max(inside, p.w + float4(p.xy, -p.xy));
    }
    return any(inside < 0);
}
