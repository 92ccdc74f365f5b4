// Reads out of range give zero, and writes out of range do nothing.
cbuffer First { int far = 100; uint huge = 0x40000000; int minusOne = -1; };
cbuffer Last { float4 table[2]; };
Texture2D white;
StructuredBuffer<float4> fours;
ByteAddressBuffer bytes;
Buffer<float4> typed;
RWStructuredBuffer<uint> small;
RWTexture2D<uint> image;
RWStructuredBuffer<float4> result;

[numthreads(1, 1, 1)]
void main()
{
    result[0] = white.Load(int3(far, 0, 0));
    result[1] = white.Load(int3(0, minusOne, 0));
    result[2] = white.Load(int3(0, 0, far));
    result[3] = float4(fours[far].x, fours[minusOne].y, fours[huge].z, fours[huge / 4].w);
    result[4] = float4(asfloat(bytes.Load2(12)), asfloat(bytes.Load2(minusOne * 4)));
    result[5] = float4(typed[far].xyz, table[far].x);
    uint width, height, levels;
    white.GetDimensions(far, width, height, levels);
    result[6] = float4(width, height, levels, 0);

    small[far] = small[minusOne] = small[huge] = 7;
    InterlockedAdd(small[2], 7);
    image[uint2(far, 0)] = image[int2(minusOne, 0)] = 7;
}
