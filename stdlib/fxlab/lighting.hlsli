// Lights a surface with all the scene's lights: fill a Surface and call shade().
// A white surface that faces a light of colour 1 reflects 1.
#pragma once
#include <fxlab/bounce.hlsli>
#include <fxlab/light_grid.hlsli>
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

// A rough, white surface with no highlight, to start from.
Surface matteSurface(float3 position, float3 normal, float3 eye)
{
    Surface surface;
    surface.position = position;
    surface.normal = surface.faceNormal = normalize(normal);
    surface.toEye = normalize(eye - position);
    surface.diffuse = 1;
    surface.reflectance = 0;
    surface.roughness = 1;
    surface.occlusion = 1;
    return surface;
}

// Schlick's approximation. No real surface reflects under 2%, so less than that turns it off.
float3 fresnel(float3 reflectance, float cosine, float grazing)
{
    float edge = min(saturate(50 * max(reflectance.r, max(reflectance.g, reflectance.b))), grazing);
    float x = 1 - saturate(cosine);
    return lerp(reflectance, max(edge, reflectance), x * x * x * x * x);
}

// A highlight of about the width that GGX has at this roughness, and of the same energy.
float3 blinnPhong(Surface surface, float3 toLight)
{
    float alpha = max(surface.roughness * surface.roughness, 0.03);
    float power = max(2 / (alpha * alpha) - 2, 1);
    float nh = saturate(dot(surface.normal, normalize(toLight + surface.toEye)));
    return surface.reflectance * (power + 8) / 8 * pow(nh, power);
}

#ifdef FXLAB_TOON
float toonBands < string UIName = "Toon bands"; float UIMin = 1; float UIMax = 16; > = 3;
#endif

// Lambert's law, and by default a GGX highlight with Hammon's fit of the Smith term.
float3 reflected(Surface surface, float3 toLight)
{
    float nl = saturate(dot(surface.normal, toLight));
#if defined(FXLAB_DIFFUSE_ONLY)
    return surface.diffuse * nl;
#elif defined(FXLAB_TOON)
    float3 highlight = round(saturate(blinnPhong(surface, toLight)) * toonBands) / toonBands;
    return (surface.diffuse + highlight) * ceil(nl * toonBands) / toonBands;
#elif defined(FXLAB_BLINN_PHONG)
    return (surface.diffuse + blinnPhong(surface, toLight)) * nl;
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
#ifdef FXLAB_BOUNCE
    float3 around = bouncedLight(surface.position, surface.normal, ambientLight * skyTint);
    return (surface.diffuse + surface.reflectance) * around * surface.occlusion;
#else
    float3 color = surface.diffuse * lerp(groundTint, skyTint, surface.normal.y * 0.5 + 0.5);
#ifndef FXLAB_DIFFUSE_ONLY
    // A smooth surface mirrors a sharp horizon.
    float height = reflect(-surface.toEye, surface.normal).y;
    float sky = saturate(0.5 + 0.5 * height / (0.05 + surface.roughness * surface.roughness));
    float cosine = dot(surface.normal, surface.toEye);
    color += fresnel(surface.reflectance, cosine, 1 - surface.roughness) * lerp(groundTint, skyTint, sky);
#endif
    return color * ambientLight * surface.occlusion;
#endif
}

float3 fromLamp(Surface surface, SceneLight light, bool spot)
{
    float3 ray = light.position - surface.position;
    float d = length(ray);
    float falloff = distanceFalloff(light, d) * (spot ? coneFalloff(light, ray / d) : 1);
    return reflected(surface, ray / d) * light.color * falloff;
}

// All but the ambient light.
float3 direct(Surface surface)
{
    float3 color = 0;
    int i;
#if FXLAB_DIRECTIONAL_SHADOWS
    [unroll] for (i = 0; i < FXLAB_DIRECTIONAL_SHADOWS; ++i)
    {
        float3 lit = reflected(surface, -directionalLights[i].direction) * directionalLights[i].color;
        [branch] if (any(lit))
            color += lit * sunShadow(directionalLights[i], surface.position, surface.faceNormal);
    }
#endif
#if FXLAB_DIRECTIONAL_LIGHTS > FXLAB_DIRECTIONAL_SHADOWS
    [unroll] for (i = FXLAB_DIRECTIONAL_SHADOWS; i < FXLAB_DIRECTIONAL_LIGHTS; ++i)
        color += reflected(surface, -directionalLights[i].direction) * directionalLights[i].color;
#endif
#if FXLAB_SPOT_SHADOWS
    [unroll] for (i = 0; i < FXLAB_SPOT_SHADOWS; ++i)
    {
        float3 lit = fromLamp(surface, spotLights[i], true);
        [branch] if (any(lit))
            color += lit * spotShadow(spotLights[i], surface.position, surface.faceNormal);
    }
#endif
#if FXLAB_SPOT_LIGHTS > FXLAB_SPOT_SHADOWS
    FOR_LAMPS_NEAR(i, surface.position, FXLAB_SPOT_SHADOWS, FXLAB_SPOT_LIGHTS, 0)
        color += fromLamp(surface, spotLights[i], true);
#endif
#if FXLAB_POINT_SHADOWS
    [unroll] for (i = 0; i < FXLAB_POINT_SHADOWS; ++i)
    {
        float3 lit = fromLamp(surface, pointLights[i], false);
        [branch] if (any(lit))
            color += lit * pointShadow(pointLights[i], surface.position, surface.faceNormal);
    }
#endif
#if FXLAB_POINT_LIGHTS > FXLAB_POINT_SHADOWS
    FOR_LAMPS_NEAR(i, surface.position, FXLAB_POINT_SHADOWS, FXLAB_POINT_LIGHTS, SPOT_GROUPS)
        color += fromLamp(surface, pointLights[i], false);
#endif
    return color;
}

float3 shade(Surface surface)
{
    return ambient(surface) + direct(surface);
}
