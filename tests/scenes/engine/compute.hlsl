RWTexture2D<float4> picture;
RWStructuredBuffer<float3> points;
StructuredBuffer<float3> readPoints;
AppendStructuredBuffer<uint> odd;
Buffer<float2> pairs;
float deltaTime;

[numthreads(4, 4, 1)]
void Paint(uint2 at : SV_DispatchThreadID) { picture[at] = float4(at, pairs[1]); }

[numthreads(2, 1, 1)]
void Move(uint i : SV_DispatchThreadID)
{
    if (i >= 3)
        return;
    points[i].y += points[i].x * deltaTime;
    if (i & 1)
        odd.Append(i);
}

float4 Show() : SV_Target { return float4(readPoints[2], 1); }

[numthreads(4, 4, 1)]
void Double(uint2 at : SV_DispatchThreadID) { picture[at] = picture[at] * 2; }
