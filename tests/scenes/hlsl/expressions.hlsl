// Operators, conversions and initial values.
// Pixel x shows case x.
// Uniforms at their defaults, which keep the compiler from working the answers out itself.
float4 v = {1, 2, 3, 4};
int4 n = {1, 2, 3, 4};
float2x2 m = {1, 2, 3, 4};
static float zero;
static float doubled = v.y * 2;
struct Mixed { int a; float2 b; bool c; };
int bump(inout int counter) { return ++counter; }

float4 main(float4 pixel : SV_Position) : SV_Target
{
    switch ((int)pixel.x)
    {
    case 0: return float4(m[0][1], zero, doubled, v.w);
    case 1:
    {
        float2 cut = v;
        float3 all = v.z;
        return float4(cut, all.yz);
    }
    case 2: return (float4)(m * m);
    case 3: return float4(mul(m, v.xy), mul(v.xy, m));
    case 4:
    {
        float2x2 t = m;
        t._m01_m10 = t._21_12;
        return t._11_12_21_22;
    }
    case 5:
    {
        int2x2 t = (int2x2)n * 5;
        return (float4)((t >> 1) + mul(t, (int2x2)1));
    }
    case 6:
    {
        float list[4] = (float[4])(v + 0.5);
        return (float4)(Mixed)list;
    }
    case 7:
    {
        Mixed two[] = {v, {m[1], 0}, v.x};
        return float4(two[0].b, two[1].a, two[n.x].b.x);
    }
    case 8:
    {
        int a = 0, b = 0;
        bool c = n.x == 0 && bump(a);
        int d = c ? bump(a) : bump(b);
        return float4(a, b, c, d);
    }
    case 9: return float4(-7 % n.z, 7 % -n.z, -7.5 % v.y, fmod(7.5, -v.y));
    case 10:
    {
        int a = n.z;
        a *= 0.5;
        return float4(a, -7 / n.y, n.x / 2, n.x / 2.0);
    }
    case 11: return float4((uint)-v.y, (int)(-2.75 * v.x), (uint)(v.x * 1e20) >> 28, (int)(v.x * 1e20) >> 28);
    case 12: return float4(-n.x < 1u, -8 >> n.x, 0x80000000 >> (n.x * 31), n.x << (n.x + 32));
    case 13: return v > 2.5 ? v : -1;
    case 14:
    {
        float nan = sqrt(-v.x);
        return float4(!(nan < v.x), !(v.y < v.x), nan != v.x, !(nan == v.x));
    }
    case 15:
    {
        float a, b;
        float2 c;
        float4(a, c, b) = v;
        return float4(b, a, c);
    }
    case 16:
    {
        double small = v.x / 1099511627776.0L;
        return (float)((1 + small - 1) / small);
    }
    }
    return -1;
}
