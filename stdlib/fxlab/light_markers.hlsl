// A geometry shader that makes a cube of one point, for each light.
#ifdef FXLAB_POINT_LIGHTS
#define LIGHTS (FXLAB_DIRECTIONAL_LIGHTS + FXLAB_POINT_LIGHTS + FXLAB_SPOT_LIGHTS + 1)
#else
#define LIGHTS 1
#endif

float4x4 viewProjection;
float3 lightPositions[LIGHTS];
float3 lightColors[LIGHTS];
uint lightCount;
float markerSize < string UIName = "Marker size"; float UIMin = 0; float UIMax = 1; > = 0.1;
float markerBrightness < string UIName = "Marker brightness"; float UIMin = 0; float UIMax = 20; > = 1;

struct Marker
{
    uint light : LIGHT;
};

struct Corner
{
    float4 position : SV_Position;
    float3 color : COLOR;
};

Marker VS(uint light : SV_VertexID)
{
    Marker marker = {light};
    return marker;
}

[maxvertexcount(24)]
void GS(point Marker marker[1], inout TriangleStream<Corner> faces)
{
    uint light = marker[0].light;
    if (light >= lightCount)
        return;
    float3 color = lightColors[light];
    Corner corner;
    corner.color = markerBrightness * color / max(max(color.r, color.g), max(color.b, 1e-6));
    for (int face = 0; face < 6; ++face)
    {
        for (int i = 0; i < 4; ++i)
        {
            float3 offset = float3(face & 1, i & 1, i >> 1) - 0.5;
            offset = face < 2 ? offset : face < 4 ? offset.yxz : offset.yzx;
            corner.position = mul(float4(lightPositions[light] + offset * markerSize, 1), viewProjection);
            faces.Append(corner);
        }
        faces.RestartStrip();
    }
}

float4 PS(Corner corner) : SV_Target
{
    return float4(corner.color, 1);
}
