// A background for a full-screen pass: a pool of light that fades towards the corners.

float3 middleColor < string UIName = "Backdrop middle"; string UIWidget = "Color"; > = float3(0.2, 0.24, 0.34);
float3 edgeColor < string UIName = "Backdrop edge"; string UIWidget = "Color"; > = float3(0.04, 0.05, 0.09);

float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float outwards = length((uv - float2(0.5, 0.45)) * float2(1.3, 1));
    return float4(lerp(middleColor, edgeColor, smoothstep(0, 0.85, outwards)), 1);
}
