// The textures of the scene. Each is drawn once, so the shaders that run every frame stay cheap.
#include "island.hlsli"
#include <fxlab/noise.hlsli>
#include <fxlab/sky.hlsli>

// Tiling noise: a slope in red and green, clouds in blue, cracks in alpha.
float4 Noise(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float value = fractalNoise(uv * 8, 5, 8);
    float2 slope = float2(fractalNoise(uv * 8 + float2(0.03, 0), 5, 8),
                          fractalNoise(uv * 8 + float2(0, 0.03), 5, 8)) - value;
    float2 cells = cellularNoise(uv * 12 + value * 0.6, 12);
    return float4(slope * 4 + 0.5, value * 0.7 + 0.5, cells.y - cells.x);
}

float2 placeOf(float2 uv)
{
    return (uv - 0.5) * float2(1, -1) * islandSize;
}

// How far a place is from the nearest river of lava. Each winds down one side and forks.
float riverDistance(float2 place)
{
    const float3 rivers[4] = {float3(0.12, 0.006, 70), float3(0.12, -0.011, 46), // Angle, bend, length.
                              float3(-0.75, 0.002, 36), float3(0.95, -0.002, 30)};
    float2 away = place - crater;
    float r = length(away);
    float nearest = 100;
    for (int i = 0; i < 4; ++i)
    {
        float course = rivers[i].x + rivers[i].y * max(r - 18, 0);
        float meander = fractalNoise(float2(r * 0.085, 3.4 + 5.7 * i), 3) * min(r * 0.14, 5);
        float aside = abs((atan2(away.x, -away.y) - course) * r - meander);
        nearest = min(nearest, aside + 1.2 * pow(r / rivers[i].z, 6));
    }
    return nearest;
}

float mound(float2 place, float2 center, float2 radii)
{
    float2 d = (place - center) / radii;
    return exp(-dot(d, d));
}

float2 Height(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 place = placeOf(uv);
    float rough = fractalNoise(place * 0.045, 6);
    float2 away = place - crater;
    float r = length(away);

    // Gullies run downhill, so their noise changes quickly round the cone and slowly down it.
    float2 polar = away / max(r, 1) * (2.3 + r * 0.016) + rough * 0.16;
    float ridges = 0;
    for (int i = 0; i < 4; ++i)
        ridges += (0.25 - abs(gradientNoise(polar * pow(2.1, i) + 11 * i))) / pow(2.1, i);
    float cone = 74 * exp(-r / 41) - 9.5;
    cone += ridges * 8 * smoothstep(2, 30, r) * smoothstep(100, 40, r) + rough * 2.4;
    cone -= 1.5 * smoothstep(3, 0, riverDistance(place));
    cone += (0.5 - cellularNoise(place * 0.55).x) * 0.75 * smoothstep(1.5, 4, cone) * smoothstep(24, 10, cone); // Treetops.
    cone += abs(fractalNoise(place * 0.4, 3)) * 0.9 * smoothstep(8, 22, cone);                                  // Crags.
    float bowl = 41 + pow(r / 7.5, 3) * 9 + rough * 3;
    float land = min(cone, bowl);

    // A shoulder and a headland.
    land += mound(place, float2(-38, 52), float2(24, 22)) * (11 + 12 * rough);
    land += mound(place, float2(78, 30), float2(22, 16)) * (7 + 10 * rough);
    float mountain = max(land - coastLevel, 0);
    land -= mountain;

    // The lighthouse's rock, and a bar of sand for the camp.
    land += mound(place, float2(30, -44), float2(9, 8)) * (7.5 + 7 * rough + 4 * abs(fractalNoise(place * 0.3, 4)));
    float bar = mound(place, float2(-39, -81), float2(18, 12)) + 0.85 * mound(place, float2(-66, -46), float2(14, 24));
    land = lerp(land, 1.1 + rough * 0.5, 1 - pow(saturate(1 - bar), 3.5));
    land = lerp(land, seaBed, smoothstep(112, 128, max(abs(place.x), abs(place.y))));
    return float2(mountain / 64, (land - seaBed) / 32);
}

// The ground's colour, darker in hollows, and in alpha how near lava is.
float4 Ground(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 place = placeOf(uv);
    float level = groundOf(heightMap.SampleLevel(clamped, uv, 0).rg, 64);
    float hollow = groundOf(heightMap.SampleLevel(clamped, uv, 4).rg, 64) - level;
    float flat = groundNormal(place, 64, 0.5).y;
    float patches = fractalNoise(place * 0.11, 5);
    float river = riverDistance(place) + patches * 0.7;

    float3 color = lerp(float3(0.045, 0.04, 0.045), float3(0.15, 0.1, 0.08), saturate(0.5 + patches - hollow));
    float green = smoothstep(24, 9, level + patches * 16 - hollow * 6) * smoothstep(0.45, 0.7, flat) * smoothstep(0.8, 1.6, level) * smoothstep(0.2, 0.05, mound(place, float2(30, -44), 8));
    float3 plants = lerp(float3(0.022, 0.06, 0.018), float3(0.12, 0.16, 0.035), saturate(0.45 + patches * 1.4));
    color = lerp(color, plants, green * smoothstep(2, 8, river));
    float3 sand = float3(0.34, 0.26, 0.17) * lerp(0.55, 1, smoothstep(0.1, 0.5, level));
    color = lerp(color, sand, smoothstep(1.9, 1.4, level + patches * 1.2) * smoothstep(0.8, 0.92, flat) * smoothstep(0.2, -0.2, (place.y + 40) / 60 + patches));
    color *= clamp(1 - hollow * 0.6, 0.45, 1.2) * lerp(0.4, 1, smoothstep(0, 4, river));
    return float4(color, max(exp(-max(river, 0) / 2.2), 0.62 * smoothstep(8.5, 6, distance(place, crater))));
}

float cloudAt(float2 place)
{
    return fractalNoise(place, 6) + 0.35 * gradientNoise(place * 0.3 + 2);
}

// Dusk: a clear sky, reddened towards the sun, under one layer of cloud that is lit from the side.
float4 Sky(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 p = (uv - 0.5) / 0.499;
    float3 ray = normalize(float3(2 * p.x, max(1 - dot(p, p), 0), 2 * p.y));
    float3 toSun = -firstSun().direction;
    float sunward = pow(saturate(dot(ray, toSun) * 0.5 + 0.5), 3);
    float3 sky = clearSky(ray) + firstSun().color * sunward *
                 (float3(0.6, 0.38, 0.05) * exp(-ray.y * 10) + float3(0.035, 0.04, 0.05) * exp(-ray.y * 4));

    float2 place = ray.xz / (ray.y + 0.13) * float2(1.1, 1.5) + float2(3.1, 8.4);
    float cloud = cloudAt(place);
    float lit = saturate(0.35 + (cloud - cloudAt(place + toSun.xz * 0.1 + float2(0, 0.06))) * 3.5 - cloud * 0.6);
    float3 tint = lerp(horizonColor * 0.22 + zenithColor * 0.4, sky, 0.22) +
                  firstSun().color * float3(1, 0.62, 0.6) * lit * (0.035 + 0.4 * sunward) * exp(-ray.y * 1.6);
    return float4(lerp(sky, tint, smoothstep(-0.04, 0.3, cloud) * smoothstep(0.01, 0.12, ray.y) * 0.92), 1);
}

// A puff of smoke: which way its lumps face in red and green, and its density in alpha.
float puffAt(float2 p)
{
    return 1 - dot(p, p) * 1.3 - 0.42 * cellularNoise(p * 2.4 + 5).x - 0.1 * cellularNoise(p * 6).x +
           0.12 * fractalNoise(p * 5, 3);
}

float4 Puff(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 p = uv * 2 - 1;
    float density = puffAt(p);
    float2 facing = density - float2(puffAt(p + float2(0.08, 0)), puffAt(p + float2(0, 0.08)));
    return float4(facing * 1.7 + 0.5, 0, smoothstep(0, 0.65, density));
}
