// fxlab knows these names, and fills them in each frame.
float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;
float3 lightColor;
float time;

// These are your own. The annotations in < > make their controls in the viewer.
float3 paint < string UIName = "Paint"; string UIWidget = "Color"; > = 1;
int stripes < string UIName = "Stripes"; int UIMin = 0; int UIMax = 24; > = 8;
float swell < string UIName = "Swell"; float UIMin = 0; float UIMax = 0.2; > = 0.03;

static const float turn = 6.2831853;

// What the mesh gives the vertex shader, picked by the semantics in capitals.
struct Vertex
{
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

// What the vertex shader gives the pixel shader, blended across each triangle.
struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

// Runs for each vertex, and says where it goes.
Pixel VS(Vertex vertex)
{
    float3 moved = vertex.position + vertex.normal * swell * sin(5 * turn * vertex.uv.x + 2 * time);

    Pixel output;
    output.position = mul(float4(moved, 1), world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(vertex.normal, (float3x3)world);
    output.uv = vertex.uv;
    return output;
}

// Runs for each pixel, and says what colour it has.
float4 PS(Pixel input) : SV_Target
{
    float wave = stripes > 0 ? sin(turn * (stripes * input.uv.x + 2 * input.uv.y)) : -1;
    float3 color = lerp(paint, float3(1, 0.95, 0.88), smoothstep(-0.1, 0.1, wave));

    float3 normal = normalize(input.normal);
    float3 halfway = normalize(toLight + normalize(eyePosition - input.position));
    float diffuse = 0.65 * saturate(dot(normal, toLight));
    float highlight = 0.5 * pow(saturate(dot(normal, halfway)), 80);
    return float4(color * (0.35 + diffuse * lightColor) + highlight * lightColor, 1);
}
