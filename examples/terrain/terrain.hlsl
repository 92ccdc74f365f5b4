// A flat grid, raised by a height map in the vertex shader, and coloured in one of nine ways.

float4x4 viewProjection;
float3 toLight;
float3 lightColor;
float3 ambientColor;
float4x4 shadowTransform;
Texture2D shadowMap;
SamplerComparisonState shadowSampler;

Texture2D heights;
Texture2D slopes;
Texture2D first;
Texture2D second;
SamplerState smooth;

float width; // Of the grid.
float amplitude < string UIName = "Height"; float UIMin = 0; float UIMax = 3; > = 2;
float mixture < string UIName = "Mix"; float UIMin = 0; float UIMax = 1; > = 0.5;
int source; // 0: the first texture. 1: the second. 2: a mix.
int effect; // 0: plain. 1: inverted. 2: red and blue swapped.

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 inShadowMap : SHADOW;
    float2 uv : TEXCOORD0;
};

// A vertex has no neighbours on the screen to choose a mip level by, so it must name one.
Pixel VS(float4 position : POSITION, float2 uv : TEXCOORD0)
{
    position.y = amplitude * heights.SampleLevel(smooth, uv, 1).r;

    Pixel output;
    output.clipPosition = mul(position, viewProjection);
    output.inShadowMap = mul(position + float4(0, 0.04, 0, 0), shadowTransform).xyz;
    output.uv = uv;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    // The normal leans against the slope. On the grid, u runs along +X and v along -Z.
    float2 slope = slopes.Sample(smooth, input.uv).xy * amplitude / width;
    float3 normal = normalize(float3(-slope.x, 1, slope.y));
    float lit = shadowMap.SampleCmpLevelZero(shadowSampler, input.inShadowMap.xy, input.inShadowMap.z);
    float3 light = ambientColor + lightColor * lit * saturate(dot(normal, toLight));

    float share = source == 2 ? mixture : source;
    float3 color = saturate(light * lerp(first.Sample(smooth, input.uv), second.Sample(smooth, input.uv), share).rgb);
    return float4(effect == 1 ? 1 - color : effect == 2 ? color.bgr : color, 1);
}
