// Buffer A: the water. Each pixel keeps its height in x, and its height in the last frame in y.
// iChannel0 is this buffer itself, as it was in the last frame.

float heightAt(ivec2 pixel)
{
    return texelFetch(iChannel0, clamp(pixel, ivec2(0), ivec2(iResolution.xy) - 1), 0).x;
}

// Rings that have spread to `radius` from a centre.
float rings(vec2 place, vec2 centre, float radius)
{
    float off = distance(place, centre) - radius;
    return 0.5 * sin(0.24 * off) * exp(-off * off / 1800.0);
}

// The drops that fell before the first frame, as they were `ago` frames before it.
float oldDrops(vec2 place, float ago)
{
    float travelled = -0.707 * ago;
    return rings(place, iResolution.xy * vec2(0.36, 0.55), 0.3 * iResolution.y + travelled) +
           rings(place, iResolution.xy * vec2(0.66, 0.36), 0.19 * iResolution.y + travelled) +
           rings(place, iResolution.xy * vec2(0.8, 0.78), 0.09 * iResolution.y + travelled);
}

void mainImage(out vec4 state, in vec2 place)
{
    ivec2 pixel = ivec2(place);
    vec2 last = texelFetch(iChannel0, pixel, 0).xy;
    float around = heightAt(pixel + ivec2(1, 0)) + heightAt(pixel - ivec2(1, 0)) +
                   heightAt(pixel + ivec2(0, 1)) + heightAt(pixel - ivec2(0, 1));

    // The wave equation, with a little friction.
    float height = 0.996 * (around / 2.0 - last.y);

    // A drop falls every 96 frames, or the mouse stirs the water.
    bool stirred = iMouse.z > 0.0;
    vec2 drop = stirred ? iMouse.xy : iResolution.xy * fract(float(iFrame / 96) * vec2(0.755, 0.57) + 0.2);
    if (stirred || iFrame % 96 >= 32)
        height += 0.035 * sin(0.196 * float(iFrame % 96)) * (1.0 - smoothstep(0.0, 9.0, distance(place, drop)));

    state = iFrame == 0 ? vec4(oldDrops(place, 0.0), oldDrops(place, 1.0), 0, 0) : vec4(height, last.x, 0, 0);
}
