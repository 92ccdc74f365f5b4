// Each column of the picture tries one thing.
float sampler(float buffer) { return 2. * buffer; }
int bitCount(int x) { return 7; }
struct Pair { float a, b; };
float total;

void mainImage(out vec4 color, in vec2 place) {
    for (float i; i++ < 3.;)
        for (float j, step = 1.; j < 2.; j += step)
            total++;
    Pair pair;
    vec3 results[8] = vec3[](
        vec3(place, gl_FragCoord.y),
        iResolution,
        vec3(iTime, iFrame, iTimeDelta * iFrameRate),
        vec3(dFdy(place.y), iChannelTime[2], iSampleRate),
        iDate.xyw,
        vec3(total, pair.b, sampler(float(bitCount(1)))),
        vec3(texture(iChannel0, vec2(0.5, 0.125)).g, iChannelResolution[0].xy),
        vec3(twice(HW_PERFORMANCE), iMouse.xz));
    color.rgb += results[int(place.x)];
}
