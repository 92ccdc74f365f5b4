// Three Gerstner waves, or one sine, lit by their true normals and shadowed in the same pass.
#include "island.hlsli"
#include <fxlab/lighting.hlsli>
#include <fxlab/waves.hlsli>

float4x4 viewProjection;
float3 eyePosition;
float2 resolution;
float time;

// Direction x, direction z, steepness, wavelength. The scene has a control for each.
float4 waveA < string UIName = "Wave A (x, z, steepness, length)"; >;
float4 waveB < string UIName = "Wave B (x, z, steepness, length)"; >;
float4 waveC < string UIName = "Wave C (x, z, steepness, length)"; >;

float sineAmplitude < string UIName = "Sine amplitude"; float UIMin = 0; float UIMax = 1; >;
float sineFrequency < string UIName = "Sine frequency"; float UIMin = 0; float UIMax = 1.2; >;
float sineSpeed < string UIName = "Sine speed"; float UIMin = 0; float UIMax = 5; >;

// `strength` calms the waves far away, where they would be smaller than a triangle or a pixel.
// They also die down in the shallows, and so never flood the camp.
WavePoint waterAt(float2 xz, float ground, float strength)
{
    strength *= smoothstep(2, -3, ground);
    WavePoint water = restingWater(float3(xz.x, 0, xz.y));
#ifdef SINE_SEA
    addSineWave(water, sineAmplitude * strength, sineFrequency, sineSpeed, time);
#else
    addGerstnerWave(water, waveA * float4(1, 1, strength, 1), time);
    addGerstnerWave(water, waveB * float4(1, 1, strength, 1), time);
    addGerstnerWave(water, waveC * float4(1, 1, strength, 1), time);
#endif
    return water;
}

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float2 rest : REST;
    float4 haze : HAZE;
};

// The grid is bent into rings about the camera, ever wider apart, out to the horizon.
Pixel VS(float2 uv : TEXCOORD0)
{
    float radius = 12 * (exp(3.2 * uv.y + 3 * pow(uv.y, 12)) - 1);
    float angle = 6.2831853 * frac(uv.x);
    Pixel pixel;
    pixel.rest = eyePosition.xz + radius * float2(cos(angle), sin(angle));
    pixel.position = waterAt(pixel.rest, groundAt(pixel.rest), smoothstep(160, 60, radius)).position;
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);
    pixel.haze = hazeAt(pixel.position, eyePosition);
    return pixel;
}

Texture2D mirror; // The island upside down, as the main camera sees it.
float mirrorStrength = 1;

float4 PS(Pixel pixel) : SV_Target
{
    float far = distance(pixel.position, eyePosition);
    float4 ripples = noiseMap.Sample(tiled, pixel.rest / float2(19, 11) + time * float2(0.012, 0.03));
    float ground = groundAt(pixel.position.xz);
    float3 normal = waveNormal(waterAt(pixel.rest, ground, 1 / (1 + pow(far / 90, 3))));
    normal.xz += (ripples.rg - 0.5) * 0.42;
    Surface surface = matteSurface(pixel.position, normal, eyePosition);

    float depth = pixel.position.y - ground;
    float surf = depth + 0.12 * sin(depth * 7 + time * 1.4 + ripples.b * 6);
    float foam = smoothstep(0.42, 0.1, surf + ripples.a * 0.55) * 0.8;
    float3 water = lerp(float3(0.004, 0.05, 0.085), float3(0.04, 0.27, 0.25), exp(-0.65 * max(depth, 0)));
    surface.diffuse = lerp(water, 0.8, foam);
    surface.reflectance = 0.001; // Of a pixel's ripples, few mirror a light.
    surface.roughness = 0.12;

    float3 reflection = skyAt(reflect(-surface.toEye, surface.normal));
    float2 shift = surface.normal.xz * float2(0.05, 0.22);
    float4 island = mirror.SampleLevel(clamped, pixel.clipPosition.xy / resolution + shift, 0) * mirrorStrength;
    reflection = reflection * (1 - island.a) + island.rgb;

    float share = fresnel(0.06, dot(surface.normal, surface.toEye), 0.9).r * (1 - foam);
    // Glitter can be hundreds of times as bright as all else. Compressed, it keeps its colour.
    float3 light = direct(surface);
    light /= 1 + max(light.r, light.g) / 1.8;
    float3 color = light + lerp(surface.diffuse * ambientLight * skyTint, reflection, share);
    return float4(lerp(color, pixel.haze.rgb, pixel.haze.a * 0.6), 1);
}
