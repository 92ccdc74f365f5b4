// What the island's shaders share: its maps, and the sky. Lengths are in metres.
#pragma once

static const float islandSize = 260;
static const float seaBed = -8;
static const float coastLevel = 2;     // The mountain stands on ground of this height.
static const float2 crater = float2(18, 45);
static const float craterLevel = 0.64; // Of the lava, as a share of the mountain's height.

float height < string UIName = "Terrain height"; float UIMin = 0; float UIMax = 120; >;

Texture2D heightMap, skyMap, noiseMap;
SamplerState clamped, tiled;

float2 islandUv(float2 xz)
{
    return xz * float2(1, -1) / islandSize + 0.5;
}

// The map has the mountain in red, and the coast in green. Only the mountain grows with `height`, so
// the camp stays dry and the lighthouse on its rock.
float groundOf(float2 texel, float mountainHeight)
{
    return mountainHeight * texel.r + seaBed + 32 * texel.g;
}

float groundAt(float2 xz)
{
    return groundOf(heightMap.SampleLevel(clamped, islandUv(xz), 0).rg, height);
}

// From the four neighbouring heights, `reach` away.
float3 groundNormal(float2 xz, float mountainHeight, float reach)
{
    float2 uv = islandUv(xz), step = float2(reach / islandSize, 0);
    float west = groundOf(heightMap.SampleLevel(clamped, uv - step.xy, 0).rg, mountainHeight);
    float east = groundOf(heightMap.SampleLevel(clamped, uv + step.xy, 0).rg, mountainHeight);
    float north = groundOf(heightMap.SampleLevel(clamped, uv - step.yx, 0).rg, mountainHeight);
    float south = groundOf(heightMap.SampleLevel(clamped, uv + step.yx, 0).rg, mountainHeight);
    return normalize(float3(west - east, 2 * reach, south - north));
}

float3 craterPosition()
{
    return float3(crater.x, coastLevel + height * craterLevel, crater.y);
}

// The map is a stereographic view from below: the zenith in the middle, the horizon round the rim.
float3 skyAt(float3 ray)
{
    return skyMap.SampleLevel(clamped, ray.xz / (1 + abs(ray.y)) * 0.499 + 0.5, 0).rgb;
}

// The colour of the air between the eye and a point, and in alpha how much it hides.
float4 hazeAt(float3 position, float3 eye)
{
    float3 ray = position - eye;
    float thickness = length(ray) * 0.0008 * exp(-max(position.y, 0) / 30);
    return float4(skyAt(normalize(float3(ray.x, 1e-3, ray.z))), 1 - exp(-thickness));
}

// From dull red at 0 to yellow at 1, and far brighter.
float3 glowOf(float heat)
{
    float h = heat * heat;
    return h * float3(7, 0.25 + 1.5 * h, 0.02 + 0.12 * h * h);
}
