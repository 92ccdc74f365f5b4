// A flame as a glowing gas: each ray steps through it, and adds up the light that it meets.
// It has Shadertoy's form, so iTime and iResolution need no declaration.

float turbulence < string UIName = "Turbulence"; float UIMin = 0; float UIMax = 2; > = 1;
float flameHeight < string UIName = "Height"; float UIMin = 0.5; float UIMax = 2; > = 1.55;
float speed < string UIName = "Speed"; float UIMin = 0; float UIMax = 3; > = 1;
float brightness < string UIName = "Brightness"; float UIMin = 0.2; float UIMax = 3; > = 1;

static const float3 eye = float3(0, 0.62, -4);
static const float reach = 0.62; // The fire stays within an upright cylinder of this radius.
static const int steps = 12;

// 1 in the heart of the fire, and 0 outside it. The fire stands on the origin.
float heatAt(float3 p, float t)
{
    // Waves of three sizes rise through the gas, and bend it the more the higher it is.
    float rise = saturate(p.y / flameHeight);
    float3 q = float3(p.x, 0.55 * p.y - t, p.z);
    float3 bend = 0;
    [unroll] for (float f = 8; f < 40; f *= 2.1)
        bend += sin(f * (q.yzx + q.zxy * 0.6 + 1.5 * bend.yzx) + 0.7 * f + t) / f;
    p += bend * turbulence * (0.25 + rise) * float3(1.1, 2.2, 1.1);

    // Unbent, it is a drop: wide near the base, and pointed at the top.
    float h = saturate(p.y / flameHeight);
    float radius = 1.2 * sqrt(h) * (1 - h);
    return saturate((radius - length(p.xz)) * 3.6) * (1 - 0.75 * h);
}

// Red shows first as the heat grows, then green, and blue last.
float3 glowOf(float heat)
{
    return heat * float3(10, 0.4 + 6 * heat, 0.03 + 2.5 * heat * heat);
}

float3 march(float3 ray, float t)
{
    // Where the ray enters the cylinder, and how far it goes within it.
    float a = dot(ray.xz, ray.xz);
    float nearest = -dot(eye.xz, ray.xz) / a;
    float2 miss = eye.xz + nearest * ray.xz;
    float halfway = sqrt(max(reach * reach - dot(miss, miss), 0) / a);
    float stride = 2 * halfway / steps;

    float3 light = 0;
    for (int i = 0; i < steps && halfway > 0; ++i)
        light += glowOf(heatAt(eye + ray * (nearest - halfway + (i + 0.5) * stride), t)) * stride;
    return light;
}

// A dark room, with a pool of firelight on its floor.
float3 room(float3 ray, float flicker)
{
    float3 toFire = float3(0, 0.4 * flameHeight, 0) - eye;
    float3 aside = toFire - ray * dot(toFire, ray);
    float3 color = float3(0.002, 0.002, 0.006) + float3(0.09, 0.02, 0.004) * flicker / (0.3 + 4 * dot(aside, aside));
    if (ray.y < 0)
    {
        float2 place = (eye - ray * (eye.y + 0.02) / ray.y).xz;
        float spread = 0.25 + dot(place, place);
        float2 joint = abs(frac(mul(place, float2x2(1.3, 0.7, -0.7, 1.3)) + 0.5) - 0.5);
        float tiles = 0.3 + 0.7 * smoothstep(0.01, 0.04, min(joint.x, joint.y));
        color += float3(0.4, 0.1, 0.02) * flicker * tiles / (spread * sqrt(spread));
    }
    return color;
}

void mainImage(out float4 color, in float2 pixel)
{
    float t = speed * iTime + 2;
    float2 screen = (2 * pixel - iResolution.xy) / iResolution.y;
    float3 ray = normalize(float3(screen + float2(0, 0.12), 3.3));
    float flicker = 1 + 0.12 * turbulence * sin(11 * t) * sin(7.3 * t);

    float3 light = brightness * (room(ray, flicker) + march(ray, t));
    color = float4(sqrt(1 - exp(-light)), 1); // Squeezes any amount of light into 0..1.
}
