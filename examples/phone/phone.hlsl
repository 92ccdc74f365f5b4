// A lit, shadowed surface for the die, the table and the phone's body; and the phone's display.

float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;
float4x4 shadowTransform;
Texture2D shadowMap;
SamplerComparisonState shadowSampler;

Texture2D surface;
SamplerState smooth;
float gloss = 0;
float3 halfSize; // Of a rounded box.
float rounding;

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

Pixel VS(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0)
{
    Pixel output;
    output.position = mul(float4(position, 1), world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(normal, (float3x3)world);
    output.uv = uv;
    return output;
}

// Pulls the eight parts of a sphere apart, to be the corners of a box.
Pixel RoundedBoxVS(float3 normal : NORMAL)
{
    return VS((normal < 0 ? -1 : 1) * (halfSize - rounding) + normal * rounding, normal, 0);
}

float4 LitPS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 inMap = mul(float4(input.position + 0.02 * normal, 1), shadowTransform).xyz;
    float lit = shadowMap.SampleCmpLevelZero(shadowSampler, inMap.xy, saturate(inMap.z));

    float3 halfway = normalize(toLight + normalize(eyePosition - input.position));
    float diffuse = 0.45 + 0.65 * lit * saturate(dot(normal, toLight));
    float highlight = gloss * lit * pow(saturate(dot(normal, halfway)), 30);
    return float4(surface.Sample(smooth, input.uv).rgb * diffuse + highlight, 1);
}

// Here `surface` is what the phone's camera drew earlier in this frame.
float4 DisplayPS(Pixel input) : SV_Target
{
    float2 place = (input.uv - 0.5) * float2(1, 2);
    float3 color = surface.Sample(smooth, input.uv).rgb;
    color *= abs(place.y + 0.07) > 0.76 ? 0.25 : 1;
    clip(0.06 - length(max(abs(place) - float2(0.44, 0.94), 0))); // Round corners.

    float2 focus = abs(place);
    bool bracket = abs(max(focus.x, focus.y) - 0.4) < 0.006 && min(focus.x, focus.y) > 0.3;
    float fromButton = distance(place, float2(0, 0.845));
    bool button = fromButton < 0.075 || abs(fromButton - 0.1) < 0.008;
    return float4(bracket ? float3(1, 0.85, 0.2) : button ? 1 : color, 1);
}
