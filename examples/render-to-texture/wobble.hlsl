// The first pass: a lit, textured mesh that wobbles along all three axes.

float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;
float time;

Texture2D surface;
SamplerState smooth;

// If amplitude times frequency passes 1, the mesh folds through itself.
float amplitude < string UIName = "Amplitude"; float UIMin = 0; float UIMax = 0.2; > = 0.14;
float frequency < string UIName = "Frequency"; float UIMin = 0; float UIMax = 7; > = 4.5;
float3 paint < string UIName = "Paint"; string UIWidget = "Color"; > = 1;

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

// X moves by a sine of Y, Y by one of Z, and Z by one of X.
float3 wobble(float3 position)
{
    return position + amplitude * sin(frequency * position.yzx + 2 * time);
}

Pixel VS(float3 position : POSITION, float3 normal : NORMAL, float3 tangent : TANGENT, float2 uv : TEXCOORD0)
{
    // Two neighbours move too, and show which way the surface now faces.
    float3 moved = wobble(position);
    float3 along = wobble(position + 0.01 * tangent) - moved;
    float3 across = wobble(position + 0.01 * cross(normal, tangent)) - moved;

    Pixel output;
    output.position = mul(float4(moved, 1), world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(normalize(cross(along, across)), (float3x3)world);
    output.uv = uv;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 toEye = normalize(eyePosition - input.position);
    float diffuse = 0.25 + 0.75 * saturate(dot(normal, toLight));
    float highlight = 0.7 * pow(saturate(dot(normal, normalize(toLight + toEye))), 70);
    float rim = 0.4 * pow(1 - saturate(dot(normal, toEye)), 3);
    return float4(surface.Sample(smooth, input.uv).rgb * paint * diffuse + highlight + rim, 1);
}
