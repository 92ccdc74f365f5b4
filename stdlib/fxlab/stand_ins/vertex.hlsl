// A vertex shader for a pixel shader that comes with none. The macro OUTPUTS lists what that one
// takes, as in OUT(float3, NORMAL0, normal) OUT(float2, TEXCOORD0, uv). The last word of each names
// a member of Surface.

float4x4 standInWorld : World;
float4x4 standInView : View;
float4x4 standInProject : ViewProjection;
float4x4 standInLightProject : LightViewProjection;
float3 standInEye : EyePosition;
float3 standInLight : LightPosition;

struct Surface
{
    float4 clip, lightClip, world, view, local, normal, tangent, binormal, uv, color, toEye, toLight, one;
};

#ifndef OUTPUTS
#define OUTPUTS
#endif

struct Outputs
{
    float4 clip : SV_Position;
#define OUT(type, semantic, member) type to##semantic : semantic;
    OUTPUTS
#undef OUT
};

float4 direction(float3 inModel)
{
    return float4(normalize(mul(inModel, (float3x3)standInWorld)), 1);
}

Outputs VS(float3 position : POSITION, float3 normal : NORMAL, float3 tangent : TANGENT, float2 uv : TEXCOORD0)
{
    Surface surface;
    surface.local = float4(position, 1);
    surface.world = mul(surface.local, standInWorld);
    surface.view = mul(surface.world, standInView);
    surface.clip = mul(surface.world, standInProject);
    surface.lightClip = mul(surface.world, standInLightProject);
    surface.normal = direction(normal);
    surface.tangent = direction(tangent);
    surface.binormal = direction(cross(normal, tangent));
    surface.uv = float4(uv, 0, 1);
    surface.color = float4(normal * float3(0.5, 0.5, -0.5) + 0.5, 1);
    surface.toEye = float4(normalize(standInEye - surface.world.xyz), 0);
    surface.toLight = float4(normalize(standInLight - surface.world.xyz), 0);
    surface.one = 1;

    Outputs outputs;
    outputs.clip = surface.clip;
#define OUT(type, semantic, member) outputs.to##semantic = (type)surface.member;
    OUTPUTS
    return outputs;
}
