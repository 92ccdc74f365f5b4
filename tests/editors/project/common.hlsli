cbuffer PerObject
{
    float4x4 worldViewProj;
    float3 toLight;
    float4 tint; // The colour of the surface.
};
