// A coarse grid, cut finer near the camera and raised by the height map.
#include "island.hlsli"
#include <fxlab/lighting.hlsli>
#include <fxlab/tessellation.hlsli>

float4x4 viewProjection;
float3 eyePosition;
float time;
float detail < string UIName = "Terrain tessellation"; float UIMin = 1; float UIMax = 64; > = 14;

struct Corner
{
    float3 position : POSITION;
};

Corner VS(float3 position : POSITION)
{
    Corner corner = {float3(position.x, groundAt(position.xz), position.z)};
    return corner;
}

struct Factors
{
    float edges[4] : SV_TessFactor;
    float inside[2] : SV_InsideTessFactor;
};

// An edge that lies deep under the sea needs no detail.
float factorOf(float3 a, float3 b)
{
    bool sunken = max(max(a.y, b.y), groundAt((a.xz + b.xz) / 2)) < -2.1;
#ifdef FXLAB_SHADOW_PASS
    // With no regard to the camera, the shadows hold still as it moves, and are drawn only once.
    return sunken ? 1 : detail;
#else
    return sunken ? 1 : edgeFactor(a, b, eyePosition, detail, 330);
#endif
}

Factors Cut(InputPatch<Corner, 4> patch)
{
    float3 a = patch[0].position, b = patch[1].position, c = patch[2].position, d = patch[3].position;
    float4 edges = float4(factorOf(a, c), factorOf(a, b), factorOf(b, d), factorOf(c, d));
#ifndef MIRRORED
    // Between its corners, the ground may be at any height that the map has.
    float3 low = min(a, d), high = max(a, d);
    low.y = seaBed;
    high.y = groundOf(float2(0.85, 0.6), height);
    if (isOutOfView(low, high, viewProjection))
        edges = 0;
#endif
    Factors factors = {edges, max(edges.y, edges.w), max(edges.x, edges.z)};
    return factors;
}

[domain("quad")]
[partitioning("fractional_odd")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(4)]
[patchconstantfunc("Cut")]
Corner HS(InputPatch<Corner, 4> patch, uint i : SV_OutputControlPointID)
{
    return patch[i];
}

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float4 haze : HAZE;
};

[domain("quad")]
Pixel DS(Factors factors, float2 uv : SV_DomainLocation, const OutputPatch<Corner, 4> patch)
{
    Pixel pixel;
    pixel.position = lerp(lerp(patch[0].position, patch[1].position, uv.x),
                          lerp(patch[2].position, patch[3].position, uv.x), uv.y);
    pixel.position.y = groundAt(pixel.position.xz);
    pixel.haze = hazeAt(pixel.position, eyePosition);
#ifdef MIRRORED
    pixel.clipPosition = mul(float4(pixel.position * float3(1, -1, 1), 1), viewProjection);
#else
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);
#endif
    return pixel;
}

Texture2D groundMap;

float4 PS(Pixel pixel) : SV_Target
{
#ifdef MIRRORED
    clip(pixel.position.y);
#endif
    float2 uv = islandUv(pixel.position.xz);
    float4 ground = groundMap.SampleLevel(clamped, uv, 0);

    // Lava shows in the cracks of its crust, and surges downhill.
    float lava = smoothstep(0.62, 0.92, ground.a);
    float4 rock = noiseMap.Sample(tiled, pixel.position.xz / 14);
    float pulse = sin(pixel.position.y * 0.9 + rock.b * 9 + time * 1.2);
    float heat = lava * saturate(0.78 + 0.12 * pulse + saturate(pixel.position.y / max(height, 1)) * 0.3 - rock.a * 0.55);

    // Far patches are coarser than those that cast the shadows, so light the true ground.
    float3 position = float3(pixel.position.x, groundAt(pixel.position.xz), pixel.position.z);
    Surface surface = matteSurface(position, groundNormal(position.xz, height, 0.25), eyePosition);
    surface.normal = normalize(surface.normal - float3(rock.r - 0.5, 0, rock.g - 0.5) * lerp(0.2, 0.8, saturate(pixel.position.y - 1.5)));
    surface.diffuse = ground.rgb * (0.6 + 0.8 * rock.b);
    float3 color = shade(surface) + glowOf(heat) + surface.diffuse * float3(9, 1.1, 0.15) * ground.a * ground.a;
    return float4(lerp(color, pixel.haze.rgb, pixel.haze.a), 1);
}
