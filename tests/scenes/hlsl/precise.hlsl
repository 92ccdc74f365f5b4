StructuredBuffer<float> given; // 1e8, 1, 2.3, 0
RWStructuredBuffer<float> exact;
RWStructuredBuffer<float> staysNan;

[numthreads(1, 1, 1)]
void main() {
    precise float sum = given[0] + given[1];
    precise float lost = given[1] - (sum - given[0]);
    exact[0] = lost;
    precise float rounded = (given[2] + 12582912.0) - 12582912.0;
    exact[1] = rounded;
    precise float product = given[1] / given[3] * 0;
    exact[2] = isnan(product);

    const float x = given[3] / given[3];
    const float y = given[2];
    const float results[] = {
        atan(x), atan2(x, y), atan2(y, x), asin(x), acos(x), sin(x), cos(x), tan(x),
        sinh(x), cosh(x), tanh(x), exp(x), exp2(x), log(x), log2(x), log10(x),
        pow(x, y), pow(y, x), sqrt(x), rsqrt(x), frac(x), floor(x), ceil(x), round(x),
        trunc(x), fmod(x, y), fmod(y, x), ldexp(y, x), abs(x), lerp(y, 1, x), rcp(x), length(x)
    };
    for (int i = 0; i < 32; ++i)
        staysNan[i] = isnan(results[i]);
}
