// A small scene, ray traced from the main camera, for post effects and compute shaders to work on.
// Each entry point gives one of the pictures that a renderer would have made of it.

float4x4 standInUnproject : ViewProjectionInverse;
float4x4 standInProject : ViewProjection;
float4x4 standInView : View;
float3 standInEye : EyePosition;
float3 standInToLight : ToLight;
float standInExposure = 1;

struct Pixel
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
};

struct Hit
{
    float distance; // Along the ray; `nothing` for the sky.
    float3 place;
    float3 normal;
    float3 color;
    float glow;
};

static const float nothing = 1000;

// The centre and the radius of each ball. The last two are lamps.
static const float4 balls[4] = {{0, 1, 0, 1}, {2.1, 0.6, -0.9, 0.6}, {-1, 0.22, -1.9, 0.22}, {0.9, 0.16, -2.3, 0.16}};
static const float3 ballColors[4] = {{0.9, 0.2, 0.15}, {0.95, 0.75, 0.15}, {1, 0.85, 0.55}, {0.55, 0.85, 1}};
// The centre and half the size of each box.
static const float3 boxes[4] = {{-2.4, 0.7, 0.6}, {0.7, 0.7, 0.7}, {1.8, 1.2, 2.2}, {0.4, 1.2, 0.4}};
static const float3 boxColors[2] = {{0.15, 0.45, 0.9}, {0.2, 0.7, 0.35}};

Hit trace(float3 from, float3 ray)
{
    Hit hit = {nothing, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0};
    float toFloor = -from.y / ray.y;
    if (toFloor > 0.001 && toFloor < 60)
        hit.distance = toFloor;
    int object = -1;
    [loop] for (int i = 0; i < 4; ++i)
    {
        float3 offset = from - balls[i].xyz;
        float along = dot(offset, ray);
        float square = along * along - dot(offset, offset) + balls[i].w * balls[i].w;
        float distance = -along - sqrt(max(square, 0));
        if (square > 0 && distance > 0.001 && distance < hit.distance)
        {
            hit.distance = distance;
            hit.normal = (offset + ray * distance) / balls[i].w;
            hit.color = ballColors[i];
            object = i;
        }
    }
    [loop] for (int j = 0; j < 2; ++j)
    {
        float3 middle = (boxes[2 * j] - from) / ray;
        float3 reach = boxes[2 * j + 1] / abs(ray);
        float3 entries = middle - reach;
        float3 exits = middle + reach;
        float distance = max(entries.x, max(entries.y, entries.z));
        if (distance > 0.001 && distance < min(hit.distance, min(exits.x, min(exits.y, exits.z))))
        {
            hit.distance = distance;
            hit.normal = -sign(ray) * (entries == distance);
            hit.color = boxColors[j];
            object = 4 + j;
        }
    }
    hit.place = from + ray * hit.distance;
    hit.glow = object == 2 || object == 3;
    // Sharp edges everywhere, which show what a filter does.
    int2 tile = floor(hit.place.xz * 1.25);
    if (object < 0)
        hit.color = lerp((tile.x + tile.y) & 1 ? 0.85 : 0.22, 0.55, smoothstep(8, 30, hit.distance));
    else if (!hit.glow && frac(hit.place.y * 2.5 + 0.3) < 0.18)
        hit.color = 0.95;
    return hit;
}

float3 rayAt(float2 uv)
{
    float4 place = mul(float4(uv.x * 2 - 1, 1 - uv.y * 2, 0.5, 1), standInUnproject);
    return normalize(place.xyz / place.w - standInEye);
}

Hit seenAt(float2 uv)
{
    return trace(standInEye, rayAt(uv));
}

float sunlightOn(Hit hit)
{
    return trace(hit.place + hit.normal * 0.002, standInToLight).distance == nothing;
}

// The lamps are brighter than 1.
float3 shade(float3 from, float3 ray)
{
    Hit hit = trace(from, ray);
    float3 sky = lerp(float3(0.8, 0.86, 0.92), float3(0.25, 0.48, 0.85), sqrt(saturate(ray.y * 2)));
    float sun = saturate(dot(hit.normal, standInToLight)) * sunlightOn(hit);
    float highlight = pow(saturate(dot(hit.normal, normalize(standInToLight - ray))), 90) * (hit.normal.y < 1);
    float3 color = hit.color * (0.38 + 0.72 * sun + 3 * hit.glow) + 1.5 * highlight * sun;
    return lerp(color, sky, smoothstep(14, 60, hit.distance));
}

float depthOf(Hit hit)
{
    float4 clip = mul(float4(hit.place, 1), standInProject);
    return saturate(clip.z / clip.w);
}

float4 Color(Pixel p) : SV_Target
{
    return float4(shade(standInEye, rayAt(p.uv)) * standInExposure, 1);
}

// Alpha is the distance.
float4 ColorAndDepth(Pixel p) : SV_Target
{
    return float4(Color(p).rgb, min(seenAt(p.uv).distance, 100));
}

// With its depth, to draw other things into.
float4 Backdrop(Pixel p, out float depth : SV_Depth) : SV_Target
{
    depth = depthOf(seenAt(p.uv));
    return Color(p);
}

// What the floor would show if it were a mirror.
float4 Mirrored(Pixel p) : SV_Target
{
    float3 ray = rayAt(p.uv);
    return float4(shade(standInEye - ray * (standInEye.y / ray.y - 0.001), float3(ray.x, abs(ray.y), ray.z)), 1);
}

// A point of a spiral that covers a disc evenly.
float2 spiral(int index, int count)
{
    return sqrt((index + 0.5) / count) * float2(cos(index * 2.4), sin(index * 2.4));
}

float4 Blurred(Pixel p) : SV_Target
{
    float3 sum = 0;
    [loop] for (int i = 0; i < 16; ++i)
        sum += saturate(shade(standInEye, rayAt(p.uv + spiral(i, 16) * float2(0.012, 0.021))));
    return float4(sum / 16, 1);
}

// A halo round each lamp, as a blurred bright pass gives.
float4 Glow(Pixel p) : SV_Target
{
    float3 sum = 0;
    for (int i = 2; i < 4; ++i)
    {
        float miss = length(cross(balls[i].xyz - standInEye, rayAt(p.uv))) / balls[i].w;
        sum += ballColors[i] * 1.2 * exp(-0.1 * miss * miss);
    }
    return float4(sum, 1);
}

float4 Albedo(Pixel p) : SV_Target
{
    return float4(seenAt(p.uv).color, 1);
}

float4 Depth(Pixel p) : SV_Target
{
    return float4(depthOf(seenAt(p.uv)).xxx, 1);
}

float4 Positions(Pixel p) : SV_Target
{
    return float4(seenAt(p.uv).place, 1);
}

float4 Normals(Pixel p) : SV_Target
{
    Hit hit = seenAt(p.uv);
    return float4(hit.normal * (hit.distance < nothing), 1);
}

float4 PackedNormals(Pixel p) : SV_Target
{
    return Normals(p) * 0.5 + 0.5;
}

// The normal and the depth in view space.
float4 NormalsAndDepth(Pixel p) : SV_Target
{
    Hit hit = seenAt(p.uv);
    if (hit.distance == nothing)
        return float4(0, 0, -1, nothing);
    return float4(mul(hit.normal, (float3x3)standInView), mul(float4(hit.place, 1), standInView).z);
}

// White where the sun reaches, with soft edges.
float4 Shadows(Pixel p) : SV_Target
{
    Hit hit = seenAt(p.uv);
    float sum = 0;
    [loop] for (int i = 0; i < 12; ++i)
    {
        float3 ray = normalize(standInToLight + 0.1 * float3(spiral(i, 12), 0).xzy);
        Hit blocker = trace(hit.place + hit.normal * 0.01, ray);
        sum += blocker.distance == nothing || blocker.glow || hit.glow;
    }
    return float4(lerp(0.3, 1, sum / 12).xxx, 1);
}
