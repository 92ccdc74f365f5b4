// Fills the probes of bounce.hlsli. Each looks all round at the box: through the top it sees the
// sky, and elsewhere a wall or the floor, which the sun's shadow map says is lit or not.
#define FILLS_PROBES
#include <fxlab/bounce.hlsli>
#include <fxlab/color.hlsli>

static const int rays = 160;

struct Probes
{
    float4 sky : SV_Target0;
    float4 sun : SV_Target1;
};

// Points that cover a sphere evenly: a spiral that turns by the golden angle.
float3 rayDirection(int i)
{
    float y = 1 - (2 * i + 1.0) / rays;
    return float3(float2(cos(2.399963 * i), sin(2.399963 * i)) * sqrt(1 - y * y), y).xzy;
}

Probes PS(float4 position : SV_Position)
{
    float2 texel = floor(position.xy);
    float slice = floor((texel.x + 0.5) / probeCounts.x);
    float3 cell = float3(texel.x - slice * probeCounts.x, texel.y, slice);
    float3 origin = lerp(bounceMin, bounceMax, (cell + 0.5) / probeCounts);
    float albedo = luminance(bounceColor);

    Probes probes = (Probes)0;
    for (int i = 0; i < rays; ++i)
    {
        float3 ray = rayDirection(i);
        float3 exits = abs((ray > 0 ? bounceMax : bounceMin) - origin) / max(abs(ray), 1e-6);
        float reach = min(exits.x, min(exits.y, exits.z));
        float3 normal = exits == reach ? -sign(ray) : 0;
        float3 hit = origin + ray * reach;
        float4 weight = float4(2 * ray, 1) / rays;

        // A wall sees half the sky at its top, and less further down.
        float height = (hit.y - bounceMin.y) / (bounceMax.y - bounceMin.y);
        bool open = normal.y < 0;
        probes.sky += weight * (open ? 1 : albedo * lerp(0.15, 0.5, height * height));
        float facing = open ? 0 : saturate(dot(normal, -firstSun().direction));
        probes.sun += weight * facing * sunReaches(hit);
    }
    // Later bounces, a geometric series, come from all sides.
    probes.sun.w /= 1 - 0.8 * min(albedo, 1);
    return probes;
}
