// A typical pixel shader: normal mapping, a shadowed sun, point lights and fog.
// compile-time repeats the part between the two markers to make a longer one.
struct Light
{
    float3 position;
    float range;
    float3 color;
    float falloff;
};

cbuffer Frame : register(b0)
{
    float4x4 sunViewProjection;
    float3 eyePosition;
    float fogDensity;
    float3 toSun;
    int lightCount;
    float3 fogColor;
    float shadowTexel;
    Light lights[8];
};

cbuffer Material : register(b1)
{
    float4 tint;
    float3 specular;
    float shininess;
};

Texture2D colorMap : register(t0);
Texture2D normalMap : register(t1);
Texture2D shadowMap : register(t2);
SamplerState wrapping : register(s0);
SamplerComparisonState comparing : register(s1);

struct Pixel
{
    float4 position : SV_Position;
    float3 world : POSITION;
    float3 normal : NORMAL;
    float4 tangent : TANGENT;
    float2 uv : TEXCOORD0;
};

// BEGIN
float3 mappedNormal_0(Pixel input)
{
    float3 n = normalize(input.normal);
    float3 t = normalize(input.tangent.xyz - dot(input.tangent.xyz, n) * n);
    float3 b = cross(n, t) * input.tangent.w;
    float3 stored = normalMap.Sample(wrapping, input.uv).xyz * 2 - 1;
    return normalize(mul(stored, float3x3(t, b, n)));
}

float sunShare_0(float3 world)
{
    float4 projected = mul(float4(world, 1), sunViewProjection);
    projected.xyz /= projected.w;
    float2 uv = projected.xy * float2(0.5, -0.5) + 0.5;
    float share = 0;
    for (int y = -1; y <= 1; ++y)
    {
        for (int x = -1; x <= 1; ++x)
            share += shadowMap.SampleCmpLevelZero(comparing, uv + float2(x, y) * shadowTexel, projected.z);
    }
    return share / 9;
}

float3 reflected_0(float3 albedo, float3 n, float3 toLight, float3 toEye)
{
    float facing = dot(n, toLight);
    if (facing <= 0)
        return 0;
    float3 halfway = normalize(toLight + toEye);
    float3 fresnel = specular + (1 - specular) * pow(1 - saturate(dot(halfway, toEye)), 5);
    float highlight = (shininess + 8) / 8 * pow(saturate(dot(n, halfway)), shininess);
    return (albedo + fresnel * highlight) * facing;
}

float4 shade_0(Pixel input)
{
    float4 albedo = colorMap.Sample(wrapping, input.uv) * tint;
    clip(albedo.a - 0.1);
    float3 n = mappedNormal_0(input);
    float3 toEye = normalize(eyePosition - input.world);
    float3 color = reflected_0(albedo.rgb, n, toSun, toEye) * sunShare_0(input.world);
    for (int i = 0; i < lightCount; ++i)
    {
        float3 offset = lights[i].position - input.world;
        float away = length(offset);
        if (away > lights[i].range)
            continue;
        float strength = 1 / (1 + lights[i].falloff * away * away);
        color += reflected_0(albedo.rgb, n, offset / away, toEye) * lights[i].color * strength;
    }
    float fog = 1 - exp(-fogDensity * distance(eyePosition, input.world));
    return float4(lerp(color, fogColor, fog), albedo.a);
}
// END

float4 main(Pixel input) : SV_Target
{
    float4 color = 0;
    // Each part sees what the one before made, so that no compiler can merge them.
    // BEGIN
    color += shade_0(input);
    input.world += color.rgb;
    input.uv += color.rg;
    // END
    return color;
}
