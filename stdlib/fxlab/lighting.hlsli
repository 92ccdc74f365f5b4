// Lights a surface with all the scene's lights: fill a Surface and call shade().
// A white surface that faces a light of colour 1 reflects 1.
#pragma once
#include <fxlab/lights.hlsli>

// Ambient light comes from a sky above and the ground below, in these shades.
float3 skyTint = float3(0.9, 1.0, 1.2);
float3 groundTint = float3(0.55, 0.45, 0.36);

struct Surface
{
    float3 position;
    float3 normal;      // For shading.
    float3 faceNormal;  // Of the geometry, with no normal map; for shadows.
    float3 toEye;
    float3 diffuse;
    float3 reflectance; // When seen head on.
    float roughness;
    float occlusion;    // The share of ambient light that arrives.
};

// Schlick's approximation. No real surface reflects under 2%, so less than that turns it off.
float3 fresnel(float3 reflectance, float cosine, float grazing)
{
    float edge = min(saturate(50 * max(reflectance.r, max(reflectance.g, reflectance.b))), grazing);
    float x = 1 - saturate(cosine);
    return lerp(reflectance, max(edge, reflectance), x * x * x * x * x);
}

// Lambert's law, and a GGX highlight with Hammon's fit of the Smith term.
float3 reflected(Surface surface, float3 toLight)
{
    float nl = saturate(dot(surface.normal, toLight));
#ifdef FXLAB_DIFFUSE_ONLY
    return surface.diffuse * nl;
#else
    float3 halfway = normalize(toLight + surface.toEye);
    float nv = saturate(dot(surface.normal, surface.toEye));
    float nh = saturate(dot(surface.normal, halfway));
    float alpha = max(surface.roughness * surface.roughness, 0.003);
    float root = alpha / (nh * nh * (alpha * alpha - 1) + 1);
    float visibility = 0.5 / max(lerp(2 * nl * nv, nl + nv, alpha), 1e-4);
    float3 share = fresnel(surface.reflectance, dot(halfway, toLight), 1);
    return (surface.diffuse + root * root * visibility * share) * nl;
#endif
}

float3 ambient(Surface surface)
{
    float3 color = surface.diffuse * lerp(groundTint, skyTint, surface.normal.y * 0.5 + 0.5);
#ifndef FXLAB_DIFFUSE_ONLY
    // A smooth surface mirrors a sharp horizon.
    float height = reflect(-surface.toEye, surface.normal).y;
    float sky = saturate(0.5 + 0.5 * height / (0.05 + surface.roughness * surface.roughness));
    float cosine = dot(surface.normal, surface.toEye);
    color += fresnel(surface.reflectance, cosine, 1 - surface.roughness) * lerp(groundTint, skyTint, sky);
#endif
    return color * ambientLight * surface.occlusion;
}

float3 fromLamp(Surface surface, SceneLight light, bool spot)
{
    float3 ray = light.position - surface.position;
    float d = length(ray);
    float falloff = distanceFalloff(light, d) * (spot ? coneFalloff(light, ray / d) : 1);
    return reflected(surface, ray / d) * light.color * falloff;
}

float3 shade(Surface surface)
{
    float3 color = ambient(surface);
    int i;
#if FXLAB_DIRECTIONAL_SHADOWS
    [unroll] for (i = 0; i < FXLAB_DIRECTIONAL_SHADOWS; ++i)
        color += reflected(surface, -directionalLights[i].direction) * directionalLights[i].color *
                 sunShadow(directionalLights[i], surface.position, surface.faceNormal);
#endif
#if FXLAB_DIRECTIONAL_LIGHTS > FXLAB_DIRECTIONAL_SHADOWS
    [unroll] for (i = FXLAB_DIRECTIONAL_SHADOWS; i < FXLAB_DIRECTIONAL_LIGHTS; ++i)
        color += reflected(surface, -directionalLights[i].direction) * directionalLights[i].color;
#endif
#if FXLAB_SPOT_SHADOWS
    for (i = 0; i < FXLAB_SPOT_SHADOWS; ++i)
        color += fromLamp(surface, spotLights[i], true) *
                 spotShadow(spotLights[i], surface.position, surface.faceNormal);
#endif
#if FXLAB_SPOT_LIGHTS > FXLAB_SPOT_SHADOWS
    for (i = FXLAB_SPOT_SHADOWS; i < FXLAB_SPOT_LIGHTS; ++i)
        color += fromLamp(surface, spotLights[i], true);
#endif
#if FXLAB_POINT_SHADOWS
    for (i = 0; i < FXLAB_POINT_SHADOWS; ++i)
        color += fromLamp(surface, pointLights[i], false) *
                 pointShadow(pointLights[i], surface.position, surface.faceNormal);
#endif
#if FXLAB_POINT_LIGHTS > FXLAB_POINT_SHADOWS
    for (i = FXLAB_POINT_SHADOWS; i < FXLAB_POINT_LIGHTS; ++i)
        color += fromLamp(surface, pointLights[i], false);
#endif
    return color;
}
