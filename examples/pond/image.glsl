// Image: a tiled floor, seen through the water in iChannel0.

vec3 floorAt(vec2 place)
{
    vec2 cell = floor(place);
    vec2 fromJoint = 0.5 - abs(place - cell - 0.5);
    float shade = fract(dot(cell, vec2(0.755, 0.57)) + 0.13 * cell.x * cell.y + 0.002);
    vec3 glaze = mix(vec3(0.02, 0.4, 0.62), vec3(0.12, 0.66, 0.76), shade);
    return mix(vec3(0.6, 0.85, 0.88), glaze, smoothstep(0.02, 0.06, min(fromJoint.x, fromJoint.y)));
}

void mainImage(out vec4 color, in vec2 place)
{
    ivec2 pixel = min(ivec2(place), ivec2(iResolution.xy) - 2);
    float height = texelFetch(iChannel0, pixel, 0).x;
    vec2 slope = vec2(texelFetch(iChannel0, pixel + ivec2(1, 0), 0).x,
                      texelFetch(iChannel0, pixel + ivec2(0, 1), 0).x) - height;

    // A slope bends the view of the floor, a crest gathers light, and some slopes mirror the sun.
    vec3 seen = floorAt(9.0 * place / iResolution.y + 1.5 * slope) * (1.0 + 0.7 * height);
    float glint = smoothstep(0.06, 0.13, dot(slope, vec2(0.6, -0.8)));
    color = vec4(seen + 0.6 * glint, 1);
}
