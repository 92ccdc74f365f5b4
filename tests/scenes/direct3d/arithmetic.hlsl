// Results that the Direct3D 11.3 functional specification defines and Vulkan leaves open. The
// operands come from a constant buffer, so that the device computes them and the compiler does not.
float zero = 0, one = 1, hundred = 100;
uint nought = 0, five = 5, smallest = 1;
int minusSeven = -7, lowest = 0x80000000;
RWStructuredBuffer<int4> result;

[numthreads(1, 1, 1)]
void main()
{
    const float nan = zero / zero, inf = one / zero, denormal = asfloat(smallest * 4096);
    const int z = nought, two = five - 3;
    result[0] = int4(five / nought, five % nought, nought / nought, five / 2);
    result[1] = int4(two / z, minusSeven / z, two % z, minusSeven % z);
    result[2] = int4(minusSeven / two, minusSeven % two, 7 / -two, 7 % -two);
    result[3] = int4(lowest / (z - 1) == lowest, lowest % (z - 1), 1 << (five + 28), minusSeven >> (five + 28));
    result[4] = int4(isnan(nan), nan == nan, nan != nan, nan < one || nan >= one);
    result[5] = int4(min(nan, one), max(one, nan), saturate(nan), clamp(nan, one, hundred));
    result[6] = int4(nan, (uint)nan, (int)inf == 0x7FFFFFFF, (uint)-inf);
    result[7] = int4(log2(zero) == -inf, isnan(log2(-one)), log2(inf) == inf, isnan(log2(nan)));
    result[8] = int4(exp2(-inf) == 0, exp2(inf) == inf, isnan(exp2(nan)), exp2(2 * hundred) == inf);
    result[9] = int4(isnan(sqrt(-one)), sqrt(inf) == inf, rsqrt(zero) == inf, rsqrt(inf) == 0);
    result[10] = int4(pow(zero, hundred / 40) == 0, isnan(pow(-one, hundred / 40)), pow(hundred, -inf) == 0, isnan(pow(nan, one)));
    result[11] = int4(isnan(sin(inf)), isnan(cos(nan)), isnan(atan(nan)), isnan(frac(inf)));
    result[12] = int4(tanh(hundred) == 1, tanh(-hundred) == -1, isnan(tanh(nan)), one / -zero == -inf);
    result[13] = int4(denormal == 0, denormal * 1e30 == 0, log2(denormal) == -inf, asuint(denormal));
    result[14] = int4(round(one * 0.5), round(one * 1.5), round(one * 2.5), round(one * -2.5));
    result[15] = int4(isnan(inf - hundred * inf), isnan(floor(nan)), trunc(inf) == inf, isnan(lerp(zero, one, nan)));
}
