// Phong's model: ambient light everywhere, diffuse light where the surface faces the lamp, and a
// highlight where it mirrors the lamp into the eye.

float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;
float3 lightColor;
float3 ambientColor;

float3 highlightColor < string UIName = "Highlight"; string UIWidget = "Color"; > = 0.9;
float power < string UIName = "Specular power"; float UIMin = 1; float UIMax = 200; > = 24;

Texture2D surface;
SamplerState smooth;

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

Pixel VS(float4 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0)
{
    Pixel output;
    output.position = mul(position, world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(normal, (float3x3)world);
    output.uv = uv;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 toEye = normalize(eyePosition - input.position);
    float3 mirrored = reflect(-toLight, normal);

    float diffuse = saturate(dot(normal, toLight));
    // A wide highlight would end in a hard line where the light ends, so it fades out there.
    float specular = pow(saturate(dot(mirrored, toEye)), power) * smoothstep(0, 0.3, diffuse);

    // The highlight comes off the varnish, so the texture does not tint it.
    float3 color = surface.Sample(smooth, input.uv).rgb * (ambientColor + diffuse * lightColor);
    return float4(color + specular * highlightColor * lightColor, 1);
}
