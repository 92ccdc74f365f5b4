// Every stage has branches that compare each of many constant buffers with something that varies.
#define BUFFER(n) cbuffer B##n { float4 pad##n; float3 more##n; float turns##n = 2; float step##n = n; }
BUFFER(1) BUFFER(2) BUFFER(3) BUFFER(4) BUFFER(5) BUFFER(6) BUFFER(7) BUFFER(8) BUFFER(9) BUFFER(10)

// With x = 1, this is 2 (1 + 2 + ... + 10) = 110.
float sum(float x)
{
    float total = 0;
#define ADD(n) { [loop] for (int i = 0; i < turns##n; ++i) [branch] if (step##n < x * 20) total += step##n * pow(x, total + 1); }
    ADD(1) ADD(2) ADD(3) ADD(4) ADD(5) ADD(6) ADD(7) ADD(8) ADD(9) ADD(10)
    return total;
}

struct Pixel
{
    float4 position : SV_Position;
    float total : TOTAL;
};

Pixel VS(uint corner : SV_VertexID)
{
    Pixel pixel = {corner == 2 ? 3 : -1, corner == 1 ? 3 : -1, 0, 1, sum(corner < 3)};
    return pixel;
}

float4 PS(Pixel pixel) : SV_Target
{
    return float4(pixel.total, sum(pixel.position.x > 0), 0, 1);
}

RWTexture2D<float4> result;

[numthreads(1, 1, 1)]
void CS(uint2 at : SV_DispatchThreadID)
{
    result[at] = sum(at.x < 2);
}
