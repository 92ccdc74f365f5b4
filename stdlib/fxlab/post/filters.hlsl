// Steps that several effects share.
Texture2D source;
SamplerState smooth;

// Halves a picture or enlarges it: one bilinear sample does either.
float4 Resample(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return source.SampleLevel(smooth, uv, 0);
}

float2 texelSize;
float2 axis = float2(1, 0);
float sigma = 2; // In texels of the target.

// Weights exp(-x^2 / 2 sigma^2) for x from -6 to 6, scaled to sum to 1. A bilinear sample placed
// between two texels by their weights reads both at once.
float4 Gaussian(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float4 sum = source.SampleLevel(smooth, uv, 0);
    float total = 1;
    [unroll] for (int x = 1; x < 6; x += 2)
    {
        float2 weights = exp(-float2(x * x, (x + 1) * (x + 1)) / max(2 * sigma * sigma, 1e-6));
        float weight = weights.x + weights.y;
        float2 offset = axis * texelSize * (x + weights.y / max(weight, 1e-20));
        sum += weight * (source.SampleLevel(smooth, uv + offset, 0) + source.SampleLevel(smooth, uv - offset, 0));
        total += 2 * weight;
    }
    return sum / total;
}

// Averages red over 4x4 texels, which undoes ditherAt(), but not across a step in the distance
// that green holds.
float4 Undither(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float2 size;
    source.GetDimensions(size.x, size.y);
    float own = source[uint2(position.xy)].g;
    float2 sum = 0;
    [unroll] for (int i = 0; i < 16; ++i)
    {
        float2 other = source[uint2(clamp(position.xy + int2(i & 3, i >> 2) - 2, 0, size - 1))].rg;
        sum += float2(other.r, 1) * saturate(1 - 8 * abs(other.g - own) / own);
    }
    return sum.x / sum.y;
}
