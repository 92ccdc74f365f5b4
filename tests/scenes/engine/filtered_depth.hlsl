// Two pixels, at depths 0.25 and 0.75.
float4 Ramp(float4 at : SV_Position, out float depth : SV_Depth) : SV_Target
{
    depth = at.x / 2;
    return 0;
}

Texture2D depths;
SamplerState linearly;

float4 Show() : SV_Target
{
    return depths.Sample(linearly, float2(0.375, 0.5)).r;
}
