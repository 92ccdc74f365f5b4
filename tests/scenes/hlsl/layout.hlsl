// Each buffer is filled with the number of the word, as floats, so a value shows where it was read.
// Pixel x shows case x.
struct Pair { float2 a; };
typedef row_major float2x3 Wide;

cbuffer Tails : register(cb3)
{
    float list[2];
    float afterList;
    static float noRoom = 100;
    Pair pair;
    float afterPair;
    float3x2 columns;
    float afterColumns;
    Wide rows;
};

cbuffer Placed
{
    float late : packoffset(c1.z);
    float2 early : packoffset(c0.y);
};

#pragma pack_matrix(row_major)
float2 loose;
float2x2 packed;
StructuredBuffer<float3> points;

float4 main(float4 pixel : SV_Position) : SV_Target
{
    switch ((int)pixel.x)
    {
    case 0: return float4(list[0], list[1], afterList, noRoom);
    case 1: return float4(pair.a, afterPair, afterColumns);
    case 2: return float4(columns[1], rows[1].xz);
    case 3: return float4(columns[pixel.x - 1], rows[pixel.x - 2].y, list[pixel.x - 2]);
    case 4: return float4(late, early, 0);
    case 5: return float4(loose.y, packed._12, packed._21, 0);
    case 6: return float4(points[1], 0);
    }
    return -1;
}
