// Waves on level water, with their exact normals. Start with restingWater() and add any number.
#pragma once

struct WavePoint
{
    float2 rest;     // Its x and z with no waves.
    float3 position;
    float3 tangent;  // The derivatives of the position by the resting x and z.
    float3 binormal;
};

WavePoint restingWater(float3 position)
{
    WavePoint water = {position.xz, position, float3(1, 0, 0), float3(0, 0, 1)};
    return water;
}

// `wave` is (direction x, direction z, steepness, wavelength). Points move in circles, which
// sharpens the crests. Steepnesses that sum to more than 1 make loops.
void addGerstnerWave(inout WavePoint water, float4 wave, float time)
{
    float2 d = wave.xy * rsqrt(max(dot(wave.xy, wave.xy), 1e-12));
    float k = 6.2831853 / max(wave.w, 1e-4);
    float c = sqrt(9.8 / k);
    float sine, cosine;
    sincos(k * (dot(d, water.rest) - c * time), sine, cosine);

    water.position += wave.z / k * float3(d.x * cosine, sine, d.y * cosine);
    float3 slope = wave.z * float3(-d.x * sine, cosine, -d.y * sine);
    water.tangent += d.x * slope;
    water.binormal += d.y * slope;
}

// y += amplitude sin(x frequency + time speed), with x measured along a direction of length 1.
void addSineWave(inout WavePoint water, float amplitude, float frequency, float speed, float time,
                 float2 direction = float2(1, 0))
{
    float phase = dot(direction, water.rest) * frequency + time * speed;
    float2 slope = direction * amplitude * frequency * cos(phase);
    water.position.y += amplitude * sin(phase);
    water.tangent.y += slope.x;
    water.binormal.y += slope.y;
}

float3 waveNormal(WavePoint water)
{
    return normalize(cross(water.binormal, water.tangent));
}
