Texture2D source, wide;
SamplerState smooth;
float2 texelSize;

float bloomThreshold < string UIName = "Bloom threshold"; float UIMin = 0; float UIMax = 4; >;
float bloomStrength < string UIName = "Bloom strength"; float UIMin = 0; float UIMax = 1; >;

// What is over the threshold, in the 4x4 pixels under this texel.
float4 Bright(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float3 sum = 0;
    [unroll] for (int i = 0; i < 4; ++i)
    {
        float2 offset = (float2(i & 1, i >> 1) - 0.5) * texelSize / 2;
        // The bound keeps one glint from flashing over the whole picture.
        float3 color = clamp(source.SampleLevel(smooth, uv + offset, 0).rgb, 0, 64);
        float peak = max(max(color.r, color.g), max(color.b, 1e-4));
        sum += color * saturate(1 - bloomThreshold / peak);
    }
    return float4(sum / 4, 1);
}

float4 Join(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return (source.SampleLevel(smooth, uv, 0) + wide.SampleLevel(smooth, uv, 0)) / 2;
}

float4 Glow(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(source.SampleLevel(smooth, uv, 0).rgb * bloomStrength, 1);
}
