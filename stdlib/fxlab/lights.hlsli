// The scene's lights and their shadows. fxlab fills these variables by their names, and defines
// how many lights of each type there are; in each array, those with shadows come first.
#pragma once

#ifndef FXLAB_DIRECTIONAL_LIGHTS // Outside a scene, as under `fxlab check`.
#define FXLAB_DIRECTIONAL_LIGHTS 1
#define FXLAB_DIRECTIONAL_SHADOWS 1
#define FXLAB_SPOT_LIGHTS 1
#define FXLAB_SPOT_SHADOWS 1
#define FXLAB_POINT_LIGHTS 1
#define FXLAB_POINT_SHADOWS 1
#endif

struct SceneLight
{
    float3 position;
    float range;
    float3 direction; // The way that the light travels.
    float cosCutoff;
    float3 color;
    float shadowLayer;
    float3 attenuation;       // Constant, linear, quadratic.
    float shadowTexel;        // The width of a shadow texel; for a lamp, at a distance of 1.
    float4x4 shadowTransform; // From the world to (u, v, depth).
    float2 depthTerms;        // A lamp's shadow depth is x + y / (distance along its view).
};

cbuffer SceneLights
{
    float3 ambientLight;
#if FXLAB_DIRECTIONAL_LIGHTS
    SceneLight directionalLights[FXLAB_DIRECTIONAL_LIGHTS];
#endif
#if FXLAB_SPOT_LIGHTS
    SceneLight spotLights[FXLAB_SPOT_LIGHTS];
#endif
#if FXLAB_POINT_LIGHTS
    SceneLight pointLights[FXLAB_POINT_LIGHTS];
#endif
};

Texture2DArray<float> shadowMaps;
SamplerComparisonState shadowSampler;

// How many bilinear comparisons filter a shadow: 1, 4 for a tent, or up to 16 on a Poisson disc.
#ifndef FXLAB_SHADOW_TAPS
#define FXLAB_SHADOW_TAPS 4
#endif

#if FXLAB_SHADOW_TAPS > 4
float shadowSoftness < string UIName = "Shadow softness, in texels"; float UIMin = 0; float UIMax = 8; > = 2;
#define SHADOW_MARGIN (1.5 + shadowSoftness)

// Opposite pairs, so that any even number of them is centred and leaves an edge where it is.
static const float2 poissonDisc[8] = {
    float2(0.31, 0.12), float2(-0.22, 0.66), float2(0.62, 0.68), float2(0.83, -0.38),
    float2(0.19, 0.95), float2(0.95, 0.19), float2(-0.58, 0.8), float2(-0.44, 0.31)};

float2 shadowTap(uint i)
{
    float2 tap = poissonDisc[0];
    [unroll] for (uint pair = 1; pair < FXLAB_SHADOW_TAPS / 2; ++pair)
        tap = i >> 1 == pair ? poissonDisc[pair % 8] : tap;
    return tap * (i & 1 ? -shadowSoftness : shadowSoftness);
}
#else
#define SHADOW_MARGIN 1.5

// Four taps half a texel apart weigh a 3x3 block by a tent.
float2 shadowTap(uint i)
{
    return FXLAB_SHADOW_TAPS == 1 ? 0 : float2(i & 1, i >> 1) - 0.5;
}
#endif

// The share of the texels around (u, v) that lie no nearer than the depth.
float filterShadow(float3 place, float layer)
{
    float3 size;
    shadowMaps.GetDimensions(size.x, size.y, size.z);
    float lit = 0;
    uint i = 0;
    // lavapipe runs both sides of every branch, but does leave a loop that no pixel needs.
#if FXLAB_SHADOW_TAPS > 4
    [loop]
#else
    [unroll]
#endif
    do
    {
        float2 uv = place.xy + shadowTap(i) * (1 / size.xy);
        lit += shadowMaps.SampleCmpLevelZero(shadowSampler, float3(uv, layer), saturate(place.z));
    } while (++i < FXLAB_SHADOW_TAPS);
    return lit / FXLAB_SHADOW_TAPS;
}

// Each of these is 1 in the light and 0 in shadow. They look a little off the surface, along its
// normal, so that it does not shadow itself.

float sunShadow(SceneLight light, float3 position, float3 normal)
{
    position += normal * light.shadowTexel * SHADOW_MARGIN;
    float3 place = mul(float4(position, 1), light.shadowTransform).xyz;
    return all(place.xy == saturate(place.xy)) ? filterShadow(place, light.shadowLayer) : 1;
}

float spotShadow(SceneLight light, float3 position, float3 normal)
{
    position += normal * light.shadowTexel * SHADOW_MARGIN * distance(position, light.position);
    float4 place = mul(float4(position, 1), light.shadowTransform);
    return filterShadow(place.xyz / place.w, light.shadowLayer);
}

float pointShadow(SceneLight light, float3 position, float3 normal)
{
    float3 ray = position - light.position;
    ray += normal * light.shadowTexel * SHADOW_MARGIN * length(ray);

    // The six layers are the faces of a cube map. `face` is (right, down, forward) in one of them.
    float3 size = abs(ray);
    float axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    float3 face = axis == 0 ? float3(-ray.z * sign(ray.x), -ray.y, ray.x)
                : axis == 1 ? float3(ray.x, ray.z * sign(ray.y), ray.y)
                            : float3(ray.x * sign(ray.z), -ray.y, ray.z);
    float3 place = float3(face.xy / abs(face.z) * 0.5 + 0.5,
                          light.depthTerms.x + light.depthTerms.y / abs(face.z));
    return filterShadow(place, light.shadowLayer + 2 * axis + (face.z < 0));
}

// Whether the first sun reaches a point in the air, by one comparison.
float sunReaches(float3 position)
{
#if FXLAB_DIRECTIONAL_SHADOWS
    float3 place = mul(float4(position, 1), directionalLights[0].shadowTransform).xyz;
    float lit = shadowMaps.SampleCmpLevelZero(
        shadowSampler, float3(place.xy, directionalLights[0].shadowLayer), saturate(place.z));
    return all(place.xy == saturate(place.xy)) ? lit : 1;
#else
    return 1;
#endif
}

// The first directional light; a black one if there is none.
SceneLight firstSun()
{
#if FXLAB_DIRECTIONAL_LIGHTS
    return directionalLights[0];
#else
    SceneLight none = (SceneLight)0;
    none.direction = float3(0, -1, 0);
    return none;
#endif
}

// How much of a point light reaches a distance. It fades to nothing at its range.
float distanceFalloff(SceneLight light, float d)
{
    float share = d * d / (light.range * light.range);
    float window = saturate(1 - share * share);
    return window * window / max(dot(light.attenuation, float3(1, d, d * d)), 1e-6);
}

// 1 on a spotlight's axis, 0 at its cut-off.
float coneFalloff(SceneLight light, float3 toLight)
{
    return saturate((dot(-toLight, light.direction) - light.cosCutoff) / (1 - light.cosCutoff));
}
