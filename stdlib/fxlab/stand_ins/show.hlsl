// Pictures of what a bare shader writes, where that is no colour.

struct Pixel
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
};

Texture2D<float> shownDepth;

// Near is bright, and far is dark.
float4 Depth(Pixel p) : SV_Target
{
    return float4((1 - shownDepth[p.position.xy]).xxx, 1);
}

StructuredBuffer<uint> shownWords;

// A bar for each of the first 80 words. One that is too small for a float counts as an integer.
float4 Words(Pixel p) : SV_Target
{
    float most = 1e-20;
    float own = 0;
    for (uint i = 0; i < 80; ++i)
    {
        uint word = shownWords[i];
        float number = word < 0x800000 ? word : asfloat(word);
        most = max(most, abs(number));
        own = i == uint(p.uv.x * 80) ? number : own;
    }
    bool inBar = frac(p.uv.x * 80) < 0.75 && 1 - p.uv.y < 0.9 * abs(own) / most;
    float3 color = own < 0 ? float3(0.95, 0.5, 0.3) : float3(0.35, 0.7, 0.95);
    return float4(inBar ? color * (1.2 - 0.6 * p.uv.y) : float3(0.2, 0.22, 0.26), 1);
}
