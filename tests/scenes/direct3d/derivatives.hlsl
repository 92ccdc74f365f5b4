// Only the pixel at (1, 1) reaches each derivative; its three neighbours take another way.
// With q = x y, ddx_fine(q) is y, which is 1.5 there.
Texture2D map;
SamplerState linearSampler;
int count = 3;

float4 Branch(float4 p : SV_Position) : SV_Target
{
    float slope = 0;
    if (p.x > 1 && p.y > 1)
        slope = ddx_fine(p.x * p.y);
    return slope;
}

float4 EarlyReturn(float4 p : SV_Position) : SV_Target
{
    if (p.x < 1)
        return 0;
    if (p.y < 1)
        return 0;
    float q = 0;
    for (int i = 0; i < count; ++i)
        q += p.x * p.y;
    return ddx_fine(q) / count;
}

float4 Array(float4 p : SV_Position) : SV_Target
{
    if (p.x < 1 || p.y < 1)
        return 0;
    float values[100];
    for (int i = 0; i < 100; ++i)
        values[i] = i * p.x * p.y;
    return ddx_fine(values[count]) / count;
}

// A step of 4 texels from pixel to pixel picks mip 2.
float4 Level(float4 p : SV_Position) : SV_Target
{
    if (p.x < 1 || p.y < 1)
        return 0;
    float2 uv = 0;
    for (int i = 0; i <= count; ++i)
        uv += p.xy / 16;
    return map.CalculateLevelOfDetail(linearSampler, uv);
}

float4 Flatten(float4 p : SV_Position) : SV_Target
{
    float4 color = 0;
    [flatten] if (p.x > 1) {
        color.r = p.x / count;
        clip(p.y - 1);
    } else {
        color.g = 6 / uint(p.x + 1);
    }
    return color;
}
