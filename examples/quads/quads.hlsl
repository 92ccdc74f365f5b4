// A geometry shader turns each vertex into a quad, and a second one further along its normal.

float4x4 worldViewProjection;
float3x3 world;
float3 toLight;

float size < string UIName = "Quad size"; float UIMin = 0.04; float UIMax = 0.3; > = 0.15;
float offset < string UIName = "Offset"; float UIMin = 0.05; float UIMax = 0.5; > = 0.35;

Texture2D first;
Texture2D second;
SamplerState smooth;

struct Vertex
{
    float3 position : POSITION;
    float3 normal : NORMAL;
    float3 tangent : TANGENT;
};

struct Pixel
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
    float light : LIGHT;
};

Vertex VS(Vertex vertex)
{
    return vertex;
}

// A strip of four corners, lying across the normal.
void addQuad(Vertex vertex, float lift, float shade, inout TriangleStream<Pixel> stream)
{
    float3 down = cross(vertex.normal, vertex.tangent);
    float3 centre = vertex.position + vertex.normal * lift;

    Pixel corner;
    corner.light = shade * (0.72 + 0.28 * dot(mul(vertex.normal, world), toLight));
    for (int i = 0; i < 4; ++i)
    {
        corner.uv = float2(i & 1, i >> 1);
        float2 reach = (corner.uv * 2 - 1) * size;
        corner.position = mul(float4(centre + reach.x * vertex.tangent + reach.y * down, 1), worldViewProjection);
        stream.Append(corner);
    }
    stream.RestartStrip();
}

[maxvertexcount(8)]
void GS(point Vertex input[1], inout TriangleStream<Pixel> stream)
{
    addQuad(input[0], 0, 0.6, stream);
    addQuad(input[0], offset, 1, stream);
}

float4 PS(Pixel input) : SV_Target
{
    float3 color = 0.5 * first.Sample(smooth, input.uv).rgb + 0.5 * second.Sample(smooth, input.uv).rgb;
    return float4(color * input.light, 1);
}
