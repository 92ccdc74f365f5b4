float4x4 worldViewProjection;
float time;

// Slides along x with the time.
float4 VS(float4 position : POSITION, inout float2 uv : TEXCOORD0) : SV_Position
{
    return mul(position + float4(time, 0, 0, 0), worldViewProjection);
}

float4 PS() : SV_Target { return 1; }

float4 RightHalf(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    clip(uv.x - 0.5);
    return 1;
}
