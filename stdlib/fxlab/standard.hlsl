// The standard material, for objects that name no shader. It gives linear light.
// fxlab defines FXLAB_... for what each draw has, so that a variant pays for nothing else.
#include <fxlab/lit_pixel.hlsli>

#pragma fxlab linear_light    // The scene is tone-mapped unless it says otherwise.
#pragma fxlab no_displacement // Objects are culled by their meshes. Remove it if you move vertices.

cbuffer Camera
{
    float4x4 viewProjection;
    float3 eyePosition;
};

cbuffer Object
{
    float4x4 world;
    float3x3 worldInverseTranspose;
};

cbuffer Material
{
    float4 baseColor;
    float3 specularTint;
    float metallic;
    float3 emissive;
    float roughness;
    float2 uvScale = 1;
    float normalScale;
    float alphaCutoff;
    bool vertexColors = true;
};

// Each map has a sampler, and two rows that transform its coordinates; w picks the second set.
#define DECLARE_MAP(name) \
    Texture2D name##Map < bool srgb = true; >; SamplerState name##Sampler; float4 name##MapUv[2];
DECLARE_MAP(diffuse)
DECLARE_MAP(normal)
DECLARE_MAP(specular)
DECLARE_MAP(metallicRoughness)
DECLARE_MAP(emissive)
DECLARE_MAP(occlusion)

#if defined(FXLAB_VERTEX_COLORS) || defined(FXLAB_INSTANCED)
#define HAS_COLOR
#endif

struct Vertex
{
    float3 position : POSITION;
    float3 normal : NORMAL;
    float4 tangent : TANGENT;
    float2 uv : TEXCOORD0;
#ifdef FXLAB_SECOND_UV
    float2 secondUv : TEXCOORD1;
#endif
    float4 color : COLOR;
#ifdef FXLAB_INSTANCED
    row_major float4x4 instance : WORLD;
    float4 instanceColor : INSTANCE_COLOR;
#endif
};

// In world space. A material with only a pixel shader may read any of these.
struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float4 tangent : TANGENT;
    float2 uv : TEXCOORD0;
#ifdef FXLAB_SECOND_UV
    float2 secondUv : TEXCOORD1;
#endif
    float4 color : COLOR;
#ifdef FXLAB_DIFFUSE_ONLY
    float3 light : LIGHT;
#endif
};

Pixel VS(Vertex vertex)
{
#ifdef FXLAB_VERTEX_COLORS
    vertex.color = vertexColors ? vertex.color : 1;
#endif
#ifdef FXLAB_INSTANCED
    // The cofactors turn normals as the inverse transpose does, but for their length.
    float3x3 m = (float3x3)vertex.instance;
    vertex.normal = mul(vertex.normal, float3x3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])));
    vertex.tangent.xyz = mul(vertex.tangent.xyz, m);
    vertex.position = mul(float4(vertex.position, 1), vertex.instance).xyz;
    vertex.color *= vertex.instanceColor;
#endif
    Pixel pixel;
    pixel.position = mul(float4(vertex.position, 1), world).xyz;
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);
    pixel.normal = normalize(mul(vertex.normal, worldInverseTranspose));
    pixel.tangent.xyz = normalize(mul(vertex.tangent.xyz, (float3x3)world));
    pixel.tangent.w = vertex.tangent.w * sign(determinant((float3x3)world));
    pixel.uv = vertex.uv * uvScale;
#ifdef FXLAB_SECOND_UV
    pixel.secondUv = vertex.secondUv;
#endif
    pixel.color = vertex.color;
#ifdef FXLAB_DIFFUSE_ONLY
    // Diffuse light varies slowly, so it is worked out for each vertex.
    Surface surface = matteSurface(pixel.position, pixel.normal, eyePosition);
#ifdef FXLAB_TWO_SIDED
    surface.normal *= dot(surface.normal, surface.toEye) < 0 ? -1 : 1;
#endif
    pixel.light = shade(surface);
#endif
    return pixel;
}

float2 mapCoordinates(Pixel pixel, float4 rows[2])
{
#ifdef FXLAB_SECOND_UV
    pixel.uv = rows[0].w == 0 ? pixel.uv : pixel.secondUv;
#endif
#ifdef FXLAB_MAP_TRANSFORMS
    return float2(dot(rows[0].xyz, float3(pixel.uv, 1)), dot(rows[1].xyz, float3(pixel.uv, 1)));
#else
    return pixel.uv;
#endif
}

#define READ_MAP(name) name##Map.Sample(name##Sampler, mapCoordinates(pixel, name##MapUv))

float4 colorAt(Pixel pixel)
{
    float4 color = baseColor;
#ifdef HAS_COLOR
    color *= pixel.color;
#endif
#ifdef FXLAB_DIFFUSE_MAP
    color *= READ_MAP(diffuse);
#endif
#ifdef FXLAB_CUTOUT
    clip(color.a - alphaCutoff);
#endif
#ifndef FXLAB_TRANSPARENT
    color.a = 1;
#endif
    return color;
}

Surface surfaceAt(Pixel pixel, float3 color, bool front)
{
    Surface surface = matteSurface(pixel.position, pixel.normal, eyePosition);
#ifdef FXLAB_NORMAL_MAP
    // Green points up the picture, against v and so against the binormal.
    float3 bump = READ_MAP(normal).xyz * 2 - 1;
    bump.xy *= normalScale;
    float3 binormal = cross(surface.normal, pixel.tangent.xyz) * pixel.tangent.w;
    surface.normal = normalize(bump.x * pixel.tangent.xyz - bump.y * binormal + bump.z * surface.normal);
#endif
#ifdef FXLAB_TWO_SIDED
    surface.normal *= front ? 1 : -1;
    surface.faceNormal *= front ? 1 : -1;
#endif

    float metal = metallic;
    float3 tint = specularTint;
    surface.roughness = roughness;
#ifdef FXLAB_METALLIC_ROUGHNESS_MAP
    float4 finish = READ_MAP(metallicRoughness);
    surface.roughness *= finish.g;
    metal *= finish.b;
#endif
#ifdef FXLAB_SPECULAR_MAP
    tint *= READ_MAP(specular).rgb;
#endif
#ifdef FXLAB_OCCLUSION_MAP
    surface.occlusion = READ_MAP(occlusion).r;
#endif
    surface.diffuse = color * (1 - metal);
    surface.reflectance = lerp(0.04 * tint, color, metal);
    return surface;
}

LitPixel PS(Pixel pixel, bool front : SV_IsFrontFace)
{
    float4 color = colorAt(pixel);
#if defined(FXLAB_SHADOW_PASS) || defined(FXLAB_UNLIT)
    return unlitPixel(color);
#elif defined(FXLAB_DIFFUSE_ONLY)
    return unlitPixel(float4(color.rgb * pixel.light, color.a));
#else
    float3 glow = emissive;
#ifdef FXLAB_EMISSIVE_MAP
    glow *= READ_MAP(emissive).rgb;
#endif
    return litPixel(surfaceAt(pixel, color.rgb, front), glow, color.a, pixel.clipPosition);
#endif
}
