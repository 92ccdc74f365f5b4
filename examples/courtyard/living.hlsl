// What is not stone: drapes, leaves and water.
#include <fxlab/curtain.hlsl>
#include <fxlab/noise.hlsli>
#include <fxlab/sky.hlsli>
#include <fxlab/waves.hlsli>

// Hangs a flat quad in pleats, then waves it.
Pixel Drape(Vertex vertex)
{
    float phase = vertex.position.x * 24;
    vertex.position.z += 0.05 * sin(phase);
    vertex.normal = normalize(float3(1.2 * cos(phase), 0, -1));
    return Wave(vertex);
}

// A ball of leaves, with no mesh: each three vertices make one leaf. Some are fruit.
Pixel Leaves(uint index : SV_VertexID)
{
    Vertex vertex = (Vertex)0;
    vertex.tangent = 1;
#ifdef FXLAB_INSTANCED
    vertex.instance = float4x4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1); // Each is drawn apart.
#endif
    float3 luck = random3(int2(index / 3, 1));
    float3 outward = normalize(random3(int2(index / 3, 2)) - 0.499);
    float3 corner = random3(int2(index, 3)) - 0.5;
    vertex.position = outward * (0.6 + 0.4 * luck.x) + normalize(corner + 1e-3) * 0.13;
    vertex.normal = outward + (luck - 0.5);
    Pixel pixel = VS(vertex);
    pixel.color = float4(luck.y > 0.96 ? float3(0.9, 0.3, 0.02) : lerp(float3(0.03, 0.09, 0.015), float3(0.13, 0.22, 0.03), luck.z), 1);
    return pixel;
}

// Ripples over blue tiles, which seem to shift under them.
LitPixel Water(Pixel pixel)
{
    WavePoint water = restingWater(pixel.position);
    addGerstnerWave(water, float4(1, 0.3, 0.03, 0.7), time * 0.4);
    addGerstnerWave(water, float4(-0.4, 1, 0.03, 0.43), time * 0.4);
    addGerstnerWave(water, float4(0.7, -0.8, 0.02, 0.27), time * 0.4);
    Surface surface = matteSurface(pixel.position, waveNormal(water), eyePosition);
    float tile = random3(floor((pixel.position.xz + surface.normal.xz * 0.8) * 7)).x;
    surface.diffuse = lerp(float3(0.005, 0.08, 0.12), float3(0.02, 0.17, 0.18), tile);
    surface.reflectance = 0.02;
    surface.roughness = 0.12;
    float3 mirrored = clearSky(reflect(-surface.toEye, surface.normal)) * 0.5;
    return litPixel(surface, mirrored * fresnel(0.02, dot(surface.normal, surface.toEye), 1), 1, pixel.clipPosition);
}
