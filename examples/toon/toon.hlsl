// Ordinary diffuse and specular light, each rounded to a few flat bands.

float4x4 world;
float3x3 worldInverseTranspose;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;

float3 paint;
float3 shadeColor; // The light that even the darkest band has.
float shine;
bool fixedBands;
int bands < string UIName = "Bands"; int UIMin = 2; int UIMax = 16; > = 4;
float outline < string UIName = "Outline"; float UIMin = 0; float UIMax = 0.1; > = 0.03;

struct Vertex
{
    float4 position : POSITION;
    float3 normal : NORMAL;
};

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
};

Pixel VS(Vertex vertex)
{
    Pixel output;
    output.position = mul(vertex.position, world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = normalize(mul(vertex.normal, worldInverseTranspose));
    return output;
}

float band(float intensity)
{
    if (fixedBands)
        return intensity > 0.95 ? 0.75 : intensity > 0.5 ? 0.7 : intensity > 0.1 ? 0.35 : 0.05;

    // Of 256 levels, keep one in every `step`.
    float step = 256.0 / bands;
    return floor((256 * intensity + 0.1) / step) * step / 256;
}

float4 PS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 halfway = normalize(toLight + normalize(eyePosition - input.position));
    float diffuse = saturate(dot(normal, toLight));
    float specular = pow(saturate(dot(normal, halfway)), 50);
    return float4(paint * (shadeColor + band(diffuse)) + shine * band(specular), 1);
}

// The outline is the back of a slightly larger copy, which shows only around the edge.
float4 OutlineVS(Vertex vertex) : SV_Position
{
    Pixel pixel = VS(vertex);
    return mul(float4(pixel.position + pixel.normal * outline, 1), viewProjection);
}

float4 OutlinePS() : SV_Target
{
    return float4(0.09, 0.05, 0.16, 1);
}
