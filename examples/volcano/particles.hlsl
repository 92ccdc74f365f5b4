// Smoke and sparks. A vertex shader says where each particle is at this time, so nothing is kept
// from frame to frame; a geometry shader makes it a quad that faces the camera.
#include "island.hlsli"
#include <fxlab/lights.hlsli>
#include <fxlab/noise.hlsli>

float4x4 view, projection;
float time;
float particles; // As many as the mesh has vertices.
float lifetime;

struct Particle
{
    float3 position : POSITION;
    float size : SIZE;
    float turn : TURN;
    float4 color : COLOR; // Its own light, and how much it hides.
    float3 below : BELOW; // The light on its underside.
};

// The oldest comes first, so that younger ones are drawn over it. `age` runs from 0 to 1.
void birthOf(uint index, out float age, out float3 luck)
{
    float born = time * particles / lifetime;
    age = 1 - (index + 1 - frac(born)) / particles;
    luck = random3(int2(index + floor(born), 7));
}

Particle Smoke(uint index : SV_VertexID)
{
    float age;
    float3 luck;
    birthOf(index, age, luck);
    float3 path = float3(78 * age * age + 4 * age, 47 * pow(age, 0.8), 20 * age);

    Particle puff;
    puff.position = craterPosition() + float3(0, 6, 0) + path + (luck - 0.5) * (3 + 22 * age);
    puff.size = (5 + 19 * age) * (0.8 + 0.4 * luck.x);
    puff.turn = 6.28 * luck.z + age * (luck.y - 0.5) * 3;
    puff.color = float4(ambientLight * 0.12, smoothstep(0, 0.07, age) * smoothstep(1, 0.45, age) * 0.9);
    puff.below = float3(4.5, 0.75, 0.08) * exp(-age * 9) + float3(0.12, 0.025, 0.008) * (1 - age);
    return puff;
}

float3 source = 0; // Its height counts from the ground; with no source, they leave the crater.
float throwSpeed, gravity, sparkSize;

Particle Sparks(uint index : SV_VertexID)
{
    float age;
    float3 luck;
    birthOf(index, age, luck);
    float t = age * lifetime;
    float3 start = any(source) ? source + float3(0, groundAt(source.xz), 0) : craterPosition();
    float3 velocity = throwSpeed * float3(luck.x * 0.56 - 0.28, 0.6 + 0.5 * luck.y, luck.z * 0.56 - 0.28);

    Particle spark = (Particle)0;
    spark.position = start + velocity * t - float3(0, gravity * t * t / 2, 0);
    spark.size = sparkSize * (1 - 0.7 * age) * (0.5 + luck.z);
    spark.color.rgb = glowOf(1.1 - 0.6 * age);
    return spark;
}

struct Corner
{
    float4 clipPosition : SV_Position;
    float2 uv : TEXCOORD0;
    float4 toSunAndDown : AXES; // In the plane of the texture.
    float4 color : COLOR;
    float3 below : BELOW;
};

[maxvertexcount(4)]
void GS(point Particle particle[1], inout TriangleStream<Corner> quad)
{
    Particle p = particle[0];
    float2x2 turn = float2x2(cos(p.turn), sin(p.turn), -sin(p.turn), cos(p.turn));
    float4 center = mul(float4(p.position, 1), view);
    Corner corner;
    corner.toSunAndDown = float4(mul(turn, mul(-firstSun().direction, (float3x3)view).xy), mul(turn, float2(0, -1)));
    corner.color = p.color;
    corner.below = p.below;
    for (int i = 0; i < 4; ++i)
    {
        corner.uv = float2(i >> 1, i & 1);
        corner.clipPosition = mul(center + float4(mul(corner.uv * 2 - 1, turn) * p.size, 0, 0), projection);
        quad.Append(corner);
    }
}

Texture2D puffMap;

float4 SmokePS(Corner corner) : SV_Target
{
    float4 puff = puffMap.SampleLevel(clamped, corner.uv, 0);
    float2 facing = puff.rg * 2 - 1;
    float3 color = corner.color.rgb +
                   firstSun().color * 0.075 * saturate(0.15 + dot(facing, corner.toSunAndDown.xy)) +
                   corner.below * saturate(0.35 + 0.7 * dot(facing, corner.toSunAndDown.zw));
    return float4(color, puff.a * corner.color.a);
}

float4 SparkPS(Corner corner) : SV_Target
{
    return float4(corner.color.rgb, smoothstep(0.5, 0, distance(corner.uv, 0.5)));
}
