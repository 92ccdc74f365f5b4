// Three textures of one type, each bound to a format of its own.
RWTexture2D<float4> bytes, halves, floats;

[numthreads(1, 1, 1)]
void Fill() { bytes[int2(0, 0)] = halves[int2(0, 0)] = floats[int2(0, 0)] = float4(0.2, 0.4, 0.6, 0.8); }

[numthreads(1, 1, 1)]
void Double()
{
    bytes[int2(0, 0)] *= 2;
    halves[int2(0, 0)] *= 2;
    floats[int2(0, 0)] *= 2;
}

// All of Direct3D's 32 KiB, in several arrays.
groupshared uint low[4095], high[4096], last;
RWStructuredBuffer<uint> sum;

[numthreads(64, 1, 1)]
void Shared(uint thread : SV_GroupIndex)
{
    low[4094 - thread] = thread;
    high[4095 - thread] = 100 * thread;
    if (thread == 7)
        last = 10000;
    GroupMemoryBarrierWithGroupSync();
    if (thread == 0)
        sum[0] = low[4094 - 63] + high[4095 - 2] + last;
}
