// Control flow whose course is known only at run time.
// Pixel x shows case x.
// Uniforms at their defaults, which keep the compiler from working the answers out itself.
float4 v = {1, 2, 3, 4};
int4 n = {1, 2, 3, 4};
static int calls;
static const float weights[6] = {1, 2, 4, 8, 16, 32};

float neverReached(float x) { x += neverReached(x); }

int firstProductAbove(int limit)
{
    ++calls;
    for (int i = 1; i < n.w + 1; ++i)
        for (int j = 1; j <= i; ++j)
            if (i * j > limit)
                return i * 10 + j;
    return -1;
}

int classify(int value)
{
    switch (value)
    {
    case 0:
    default: return 9;
    case 1:
    case 2:
        if (value == 2)
            break;
        value *= 10;
        break;
    }
    return value;
}

class Counter
{
    int total;
    void add(int amount) { total += amount; }
};

float4 main(float4 pixel : SV_Position) : SV_Target
{
    switch ((int)pixel.x)
    {
    case 0:
    {
        int sum = 0;
        for (int i = 0; i < 100; ++i)
        {
            if (i == n.x) continue;
            if (i == n.w) break;
            sum += i;
        }
        return float4(sum, i, 0, 0);
    }
    case 1:
    {
        float3 found = {firstProductAbove(n.z), firstProductAbove(n.w * 2), firstProductAbove(99)};
        return float4(found, calls);
    }
    case 2: return float4(classify(n.x - 1), classify(n.x), classify(n.y), classify(n.z));
    case 3:
    {
        int a = 0, b = 0;
        do ++a; while (n.x < 0);
        [unroll(3)] while (b < n.w * 5) ++b;
        return float4(a, b, 0, 0);
    }
    case 4:
    {
        int a = 1, b = 0;
        [loop] for (int k = 0; k < n.w + 1; ++k)
        {
            int t = a;
            a += b;
            b = t;
        }
        return float4(a, b, 0, 0);
    }
    case 5:
    {
        float few[3] = {0, 0, 0}, many[40];
        for (int k = 0; k < 40; ++k)
            many[k] = k * k;
        few[n.y] = 7;
        return float4(few[2], few[n.x], many[n.w * 9], weights[n.w + 1]);
    }
    case 6:
    {
        float few[3] = {1, 2, 3}, many[40] = (float[40])5;
        few[n.x * 1000000] = many[n.x * 1000000] = weights[-n.x];
        return float4(few[0], few[2], many[0], many[39]);
    }
    case 7:
    {
        Counter counter = {0};
        for (int k = 0; k <= n.w; ++k)
            counter.add(k);
        return counter.total;
    }
    }
    return -1;
}
