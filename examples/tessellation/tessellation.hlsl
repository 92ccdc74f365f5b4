// A coarse grid that the tessellator cuts finer the nearer it is to the eye.

float4x4 viewProjection;
float3 eyePosition;
float3 toLight;

float detail < string UIName = "Detail"; float UIMin = 32; float UIMax = 128; > = 64;
float reach < string UIName = "Reach"; float UIMin = 0; float UIMax = 16; > = 8;
float duneHeight < string UIName = "Dune height"; float UIMin = 0; float UIMax = 1; > = 0.45;
float3 hazeColor;

struct Corner
{
    float3 position : POSITION;
};

struct Factors
{
    float edges[4] : SV_TessFactor;
    float inside[2] : SV_InsideTessFactor;
};

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float factor : FACTOR;
};

Corner VS(Corner corner)
{
    return corner;
}

// An edge's factor depends on that edge alone. The two patches that share it therefore agree,
// and no crack opens between them.
float factorOf(Corner a, Corner b)
{
    float d = distance((a.position + b.position) / 2, eyePosition);
    return d < reach ? min(detail / d, 64) : 4;
}

// The corners come as (u, v) = (0, 0), (1, 0), (0, 1), (1, 1).
Factors patchFactors(InputPatch<Corner, 4> patch)
{
    Factors factors;
    factors.edges[0] = factorOf(patch[0], patch[2]); // u = 0
    factors.edges[1] = factorOf(patch[0], patch[1]); // v = 0
    factors.edges[2] = factorOf(patch[1], patch[3]); // u = 1
    factors.edges[3] = factorOf(patch[2], patch[3]); // v = 1
    factors.inside[0] = (factors.edges[1] + factors.edges[3]) / 2;
    factors.inside[1] = (factors.edges[0] + factors.edges[2]) / 2;
    return factors;
}

[domain("quad")]
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(4)]
[patchconstantfunc("patchFactors")]
Corner HS(InputPatch<Corner, 4> patch, uint i : SV_OutputControlPointID)
{
    return patch[i];
}

float heightAt(float2 place)
{
    return duneHeight * (sin(0.9 * place.x + 1.3 * sin(0.5 * place.y)) * cos(0.7 * place.y) +
                         0.25 * sin(2.3 * place.y + place.x));
}

[domain("quad")]
Pixel DS(Factors factors, float2 uv : SV_DomainLocation, const OutputPatch<Corner, 4> patch)
{
    float2 place = lerp(lerp(patch[0].position, patch[1].position, uv.x),
                        lerp(patch[2].position, patch[3].position, uv.x), uv.y).xz;
    float height = heightAt(place);

    Pixel output;
    output.position = float3(place.x, height, place.y);
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = float3(height - heightAt(place + float2(0.01, 0)), 0.01,
                           height - heightAt(place + float2(0, 0.01)));
    output.factor = (factors.inside[0] + factors.inside[1]) / 2;
    return output;
}

// Each patch shows its factor: blue at 4, pink at 12, and gold from 20.
float3 colorOf(Pixel input)
{
    float3 color = lerp(float3(0.2, 0.5, 1), float3(1, 0.3, 0.6), saturate((input.factor - 4) / 8));
    return lerp(color, float3(1, 0.8, 0.3), saturate((input.factor - 12) / 8));
}

float4 inHaze(float3 color, Pixel input)
{
    return float4(lerp(color, hazeColor, smoothstep(8, 17, distance(input.position, eyePosition))), 1);
}

float4 SolidPS(Pixel input, uniform float brightness) : SV_Target
{
    float light = 0.2 + 0.8 * saturate(dot(normalize(input.normal), toLight));
    return inHaze(colorOf(input) * light * brightness, input);
}

float4 WirePS(Pixel input) : SV_Target
{
    return inHaze(colorOf(input), input);
}
