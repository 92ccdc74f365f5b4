// The intrinsics, against their formulas.
// Pixel x shows case x.
// Uniforms at their defaults, which keep the compiler from working the answers out itself.
float4 v = {1, 2, 3, 4};
int4 n = {1, 2, 3, 4};

float4 main(float4 pixel : SV_Position) : SV_Target
{
    switch ((int)pixel.x)
    {
    case 0: return float4(sign(v.x - v) / 2 + sign(v - 2));
    case 1: return float4(lit(v.x / 2, v.y, v.z).yz, lit(-v.x, v.y, v.z).yz);
    case 2:
    {
        float e, whole;
        float mantissa = frexp(v.z * 4, e), part = modf(-v.z - 0.25, whole);
        return float4(ldexp(v.z, -v.x), mantissa + e, part, whole);
    }
    case 3: return float4(round(v.y + 0.5), trunc(-1.5 * v.x), ceil(-1.5 * v.x), frac(-0.25 * v.x));
    case 4: return float4(pow(-v.y, 3), pow(v.w, v.x / 2), log10(v.x * 1000), exp(log(v.z)));
    case 5:
    {
        float s, c;
        sincos(radians(30 * v.x), s, c);
        return float4(s, c, atan2(v.x, -v.x), tanh(v.x));
    }
    case 6: return float4(asin(v.x / 2), acos(-v.x / 2), acos(v.x), atan2(asfloat(n.x << 31), -v.x));
    case 7: return float4(lerp(v.y, v.w, 0.25), smoothstep(0, v.w, v.x), step(v.y, 2), saturate(sqrt(-v.x)));
    case 8: return float4(cross(v.xyz, v.wzy), length(v.zw));
    case 9:
    {
        float2 down = normalize(float2(v.z, -v.w));
        return float4(reflect(down, float2(0, 1)), refract(down, float2(0, 1), 0.5));
    }
    case 10:
    {
        float2x3 wide = {v, 5, 6};
        return float4(determinant(float3x3(v, 5, 6, 7, 8, 10)), transpose(wide)[2], 0);
    }
    case 11: return float4(countbits(n.z), firstbithigh(n.z * 2), firstbitlow(n.w), reversebits(n.x) >> 30);
    case 12: return float4(asuint(v.x) >> 23, asfloat(n.x << 30), f32tof16(v.x), f16tof32(0xC000 * n.x));
    case 13:
    {
        float infinite = v.x / (v.x - 1);
        return float4(isinf(infinite), isfinite(infinite), isnan(sqrt(-v.x)), all(n) && !any(n < 0));
    }
    case 14:
    {
        float f = pixel.x * v.y + pixel.y * v.z;
        return float4(ddx(f), ddy(f), fwidth(f), ddx_fine(f));
    }
    case 15: return msad4(0x00000301 * n.x, uint2(0x04030201, 0x00000005), uint4(0, 0, 0, 10));
    case 16: return f32tof16(v.x * float4(1e6, -1e6, 1.0009, 1.9 / 16777216));
    }
    return -1;
}
