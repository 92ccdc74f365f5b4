RWStructuredBuffer<float> sum : register(u1);

// Adds at the last pixel, which a device that works in tiles comes to last.
float4 Add(float4 at : SV_Position) : SV_Target
{
    if (all(at.xy > 255))
        sum[0] += 3;
    return 1;
}

float4 Show(float4 at : SV_Position) : SV_Target
{
    clip(1 - at.x);
    return sum[0];
}
