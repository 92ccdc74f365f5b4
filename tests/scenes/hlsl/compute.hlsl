// Two groups of 4 by 2 threads.
struct Particle { float3 position; uint id; float2x2 turn; };

RWStructuredBuffer<uint> sums;
RWStructuredBuffer<int> extremes;
RWByteAddressBuffer bytes;
RWBuffer<uint> typed;
RWStructuredBuffer<Particle> particles;
AppendStructuredBuffer<float> appended;
RWTexture2D<uint> tally;

groupshared uint values[8];
groupshared uint total;

[numthreads(4, 2, 1)]
void main(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID, uint2 thread : SV_GroupThreadID, uint index : SV_GroupIndex)
{
    values[index] = id.x;
    if (index == 0)
        total = 0;
    GroupMemoryBarrierWithGroupSync();
    InterlockedAdd(total, values[7 - index] * (thread.y + 1));
    GroupMemoryBarrierWithGroupSync();
    if (index == 0)
        sums[group.x] = total;

    InterlockedMin(extremes[0], 3 - (int)id.x);
    InterlockedMax(extremes[1], 3 - (int)id.x);
    InterlockedCompareStore(extremes[2], 0, 9);
    bytes.InterlockedOr(4, 1u << index);
    InterlockedAdd(typed[id.y], 2);
    InterlockedAdd(tally[uint2(0, 0)], 1);
    if (id.x == 5)
        appended.Append(2.5);
    if (id.x == 1 && id.y == 1)
    {
        uint count, stride;
        particles.GetDimensions(count, stride);
        bytes.Store2(8, uint2(count, stride));
        particles[0].position.zx = float2(3, 1);
        particles[0].turn = float2x2(1, 2, 3, 4);
    }
}
