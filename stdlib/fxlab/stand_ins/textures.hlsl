// Textures for bare shaders, each made to suit one use. All tile, but for those with one shape.
#include "fxlab/noise.hlsli"

struct Texel
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
};

// The normal of a height field, packed into 0 to 1, with the height in alpha.
float4 packNormal(float height, float right, float below, float steepness)
{
    float3 normal = normalize(float3((height - float2(right, below)) * steepness, 1));
    return float4(normal * 0.5 + 0.5, height);
}

static const float2 across = float2(1.0 / 512, 0);

// xy runs from 0 to 1 across a brick, and zw counts the bricks.
float4 brickAt(float2 uv)
{
    float2 place = uv * float2(8, 10);
    place.x += 0.5 * (int(place.y) & 1);
    return float4(frac(place), floor(place) % float2(8, 10));
}

float brickHeight(float2 uv)
{
    float2 edge = (0.5 - abs(brickAt(uv).xy - 0.5)) * float2(1.6, 1);
    return smoothstep(0.02, 0.16, min(edge.x, edge.y));
}

float4 Bricks(Texel t) : SV_Target
{
    float3 chance = random3(brickAt(t.uv).zw);
    float3 clay = lerp(float3(0.78, 0.36, 0.25), float3(0.95, 0.66, 0.44), chance.x);
    clay *= 0.95 + 0.18 * gradientNoise(t.uv * 48, 48);
    return float4(lerp(float3(0.88, 0.85, 0.8), clay, smoothstep(0.1, 0.4, brickHeight(t.uv))), 1);
}

float4 BrickNormals(Texel t) : SV_Target
{
    return packNormal(brickHeight(t.uv), brickHeight(t.uv + across), brickHeight(t.uv + across.yx), 4);
}

float4 Pebbles(Texel t) : SV_Target
{
    float2 nearest = cellularNoise(t.uv * 9, 9);
    float3 stone = lerp(float3(0.45, 0.75, 0.85), float3(0.85, 0.95, 0.9), nearest.x);
    return float4(stone * (0.35 + 0.65 * smoothstep(0, 0.14, nearest.y - nearest.x)), 1);
}

float hillHeight(float2 uv)
{
    return saturate(0.42 + 0.8 * gradientNoise(uv * 3 + float2(0.4, 1.3), 3) + 0.22 * fractalNoise(uv * 7, 3, 7));
}

float4 Hills(Texel t) : SV_Target
{
    return hillHeight(t.uv).xxxx;
}

// Red is the height.
float4 TintedHills(Texel t) : SV_Target
{
    float height = hillHeight(t.uv);
    return float4(height, 0.45 + 0.55 * height, 0.3 + 0.7 * height * height, 1);
}

float4 HillNormals(Texel t) : SV_Target
{
    float height = hillHeight(t.uv);
    float2 rise = float2(ddx(height), ddy(height)) / ddx(t.uv.x);
    return packNormal(height, height + rise.x, height + rise.y, 0.25);
}

// The colours of those hills. A little light is baked in, so that they show under an unlit shader.
float4 Land(Texel t) : SV_Target
{
    float height = hillHeight(t.uv);
    float level = height + 0.05 * gradientNoise(t.uv * 64, 64);
    float3 color = lerp(float3(0.85, 0.78, 0.55), float3(0.36, 0.62, 0.26), smoothstep(0.16, 0.26, level));
    color = lerp(color, float3(0.58, 0.5, 0.42), smoothstep(0.48, 0.6, level));
    color = lerp(color, 0.97, smoothstep(0.68, 0.74, level));
    return float4(color * (0.88 + 0.07 * clamp(ddx(height) / ddx(t.uv.x), -5, 2)), 1);
}

// Six kinds of ground, one for each layer of a texture array.
uint standInLayer : CubeFace;

float4 Layers(Texel t) : SV_Target
{
    static const float3 colors[6] = {{0.36, 0.62, 0.26}, {0.24, 0.46, 0.22}, {0.58, 0.5, 0.42},
                                     {0.85, 0.78, 0.55}, {0.97, 0.97, 1}, {0.3, 0.5, 0.75}};
    return float4(colors[standInLayer] * (1 + 0.25 * gradientNoise(t.uv * 8, 8)), 1);
}

// How much of layers 1 to 4 covers the hills.
float4 LayerWeights(Texel t) : SV_Target
{
    float height = hillHeight(t.uv);
    return smoothstep(float4(0.3, 0.48, 0.26, 0.68), float4(0.45, 0.6, 0.16, 0.74), height);
}

float4 Ripples(Texel t) : SV_Target
{
    float height = 0.5 + 0.7 * fractalNoise(t.uv * 7, 2, 7);
    float2 rise = float2(ddx(height), ddy(height)) / ddx(t.uv.x);
    return packNormal(height, height + rise.x, height + rise.y, 0.09);
}

float4 Water(Texel t) : SV_Target
{
    float swell = 0.5 + fractalNoise(t.uv * 7, 2, 7);
    return float4(lerp(float3(0.1, 0.36, 0.58), float3(0.4, 0.72, 0.85), swell), 1);
}

float4 Clouds(Texel t) : SV_Target
{
    float3 sum = 0.5;
    for (int i = 0; i < 3; ++i)
        sum[i] += 0.6 * fractalNoise(t.uv * 4 + 1.7 * i, 3, 4);
    return float4(sum, sum.g);
}

float4 Static(Texel t) : SV_Target
{
    return float4(random3(t.position.xy), random3(t.position.yx + 9).x);
}

// Bright in the middle and nothing at the edge: a particle, a light map or a mask.
float4 Spot(Texel t) : SV_Target
{
    return smoothstep(0.5, 0.15, distance(t.uv, 0.5)).xxxx;
}

float4 Spark(Texel t) : SV_Target
{
    float glow = smoothstep(0.5, 0, distance(t.uv, 0.5));
    return float4(lerp(float3(1, 0.3, 0.05), float3(1, 0.7, 0.3), glow), glow);
}

float4 Flame(Texel t) : SV_Target
{
    float heat = saturate(0.35 + 0.7 * t.uv.y - abs(t.uv.x - 0.5) + 0.5 * fractalNoise(t.uv * float2(8, 4), 2, 4));
    return float4(saturate(heat * float3(3, 1.5, 2.5) - float3(0, 0.35, 1.8)), 1);
}

// A fir tree on a transparent ground.
float4 Tree(Texel t) : SV_Target
{
    float x = abs(t.uv.x - 0.5);
    float tier = frac(t.uv.y * 5.8);
    bool crown = t.uv.y < 0.86 && x < t.uv.y * (0.28 + 0.26 * tier);
    bool trunk = t.uv.y > 0.8 && x < 0.05;
    float3 green = lerp(float3(0.14, 0.42, 0.2), float3(0.45, 0.78, 0.35), tier);
    return float4(t.uv.y < 0.86 ? green : float3(0.5, 0.35, 0.22), crown || trunk);
}

// White letters on black, for a font or a hard mask.
float4 Letters(Texel t) : SV_Target
{
    // A to P, each three dots wide and five high, from the top left.
    static const uint glyphs[16] = {0x2BED, 0x6BAE, 0x3923, 0x6B6E, 0x79A7, 0x79A4, 0x396B, 0x5BED,
                                    0x7497, 0x126A, 0x5BAD, 0x4927, 0x5FED, 0x6B6D, 0x2B6A, 0x6BA4};
    uint2 cell = t.uv * 4;
    uint2 pixel = int2(floor(frac(t.uv * 4) * float2(5, 7))) - 1;
    return all(pixel < uint2(3, 5)) && (glyphs[cell.y * 4 + cell.x] >> (14 - pixel.y * 3 - pixel.x) & 1);
}

// A round stained-glass window, for a projector.
float4 Window(Texel t) : SV_Target
{
    float2 place = t.uv * 2 - 1;
    float turn = atan2(place.y, place.x) / 6.2831853 * 12;
    float ring = length(place) * 3.2;
    float3 glass = 0.62 + 0.38 * cos(floor(turn) * 0.5236 + floor(ring) + float3(0, 2.1, 4.2));
    float lead = min((0.5 - abs(frac(turn) - 0.5)) * ring * 0.5, 0.5 - abs(frac(ring) - 0.5));
    return float4(lerp(0.12, glass, smoothstep(0.03, 0.06, lead) * (ring < 3)), 1);
}

// Clouds over mountains, as a cube map.
float4 Sky(Texel t) : SV_Target
{
    float2 p = t.uv * 2 - 1;
    float3 faces[6] = {{1, -p.y, -p.x}, {-1, -p.y, p.x}, {p.x, 1, p.y}, {p.x, -1, -p.y}, {p.x, -p.y, 1}, {-p.x, -p.y, -1}};
    float3 ray = normalize(faces[standInLayer]);
    float3 color = lerp(float3(0.86, 0.9, 0.95), float3(0.22, 0.45, 0.85), sqrt(saturate(ray.y)));
    float cover = fractalNoise(ray.xz / (abs(ray.y) + 0.2) * 1.5 + 20, 3);
    color = lerp(color, 1, smoothstep(0.05, 0.45, cover) * saturate(ray.y * 6));
    float ridge = 0.06 + 0.14 * fractalNoise(ray.xz * 3 + 9, 3);
    float3 ground = lerp(float3(0.4, 0.5, 0.62), float3(0.26, 0.4, 0.2), saturate((ridge - ray.y) * 5));
    return float4(lerp(ground * (1 + 0.3 * cover * saturate(-ray.y * 6)), color, smoothstep(0, 0.006, ray.y - ridge)), 1);
}

float4 BrickHeights(Texel t) : SV_Target
{
    return brickHeight(t.uv).xxxx;
}

// For a texture that should have no effect.
float4 White() : SV_Target
{
    return 1;
}

float4 WhiteCube() : SV_Target
{
    return 1;
}
