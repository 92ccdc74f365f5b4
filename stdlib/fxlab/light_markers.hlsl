// A cube at each light. CubeVS draws them on any device; VS and GS make the same cubes from one
// point each, on a device that has a geometry stage.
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

// Corner i, from 0 to 3, of one of a cube's six faces.
Corner cornerOf(uint light, uint face, uint i)
{
    float3 offset = float3(face & 1, i & 1, i >> 1) - 0.5;
    offset = face < 2 ? offset : face < 4 ? offset.yxz : offset.yzx;
    float3 color = lightColors[light];

    Corner corner;
    corner.position = mul(float4(lightPositions[light] + offset * markerSize, 1), viewProjection);
    corner.color = markerBrightness * color / max(max(color.r, color.g), max(color.b, 1e-6));
    return corner;
}

// Each light has 36 vertices: the triangles (0, 1, 2) and (1, 2, 3) of each face.
Corner CubeVS(uint vertex : SV_VertexID, out Marker marker)
{
    marker.light = vertex / 36;
    Corner corner = cornerOf(min(marker.light, LIGHTS - 1), vertex / 6 % 6, vertex % 3 + vertex / 3 % 2);
    if (marker.light >= lightCount)
        corner.position = float4(0, 0, -1, 1); // Before the near plane, and so clipped.
    return corner;
}

Marker VS(uint light : SV_VertexID)
{
    Marker marker = {light};
    return marker;
}

[maxvertexcount(24)]
void GS(point Marker marker[1], inout TriangleStream<Corner> faces)
{
    if (marker[0].light >= lightCount)
        return;
    for (uint face = 0; face < 6; ++face)
    {
        for (uint i = 0; i < 4; ++i)
            faces.Append(cornerOf(marker[0].light, face, i));
        faces.RestartStrip();
    }
}

float4 PS(Corner corner) : SV_Target
{
    return float4(corner.color, 1);
}
