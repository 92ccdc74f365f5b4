// Sixteen point lights, and up to 240 more, added up for each pixel.

float4x4 world;
float4x4 viewProjection;
float4x4 viewInverse;
float time;

// Arrays with these names run over the scene's lights.
float3 lightPosition[16];
float3 lightColor[16];
float lightRange[16];
float3 ambientColor;

struct Lamp
{
    float3 position;
    float range;
    float3 color;
};

int fireflies; // How many lamps follow the scene's sixteen.
RWStructuredBuffer<Lamp> newLamps;
StructuredBuffer<Lamp> lamps;

Texture2D bricks;
SamplerState smooth;
float2 repeats;

// Once a frame, one thread for each lamp writes it into the buffer that the other shaders read.
[numthreads(64, 1, 1)]
void PlaceLamps(uint i : SV_DispatchThreadID)
{
    Lamp lamp;
    if (i < 16)
    {
        lamp.position = lightPosition[i];
        lamp.range = lightRange[i];
        lamp.color = lightColor[i];
    }
    else // Turning by the golden angle each time spreads them evenly.
    {
        float angle = 2.39996 * i + 0.1 * time;
        float radius = 7 * sqrt((i - 15.0) / max(fireflies, 1));
        lamp.position = float3(radius * cos(angle), 0.3 + 0.1 * sin(i + time), radius * sin(angle));
        lamp.range = 0.9;
        lamp.color = 0.6 + 0.6 * cos(0.7 * i + float3(0, 2.1, 4.2));
    }
    newLamps[i] = lamp;
}

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
};

Pixel VS(float4 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD0)
{
    Pixel output;
    output.position = mul(position, world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(normal, (float3x3)world);
    output.uv = uv * repeats;
    return output;
}

// Lambert's cosine, times a fall-off that reaches zero at the lamp's range.
float3 lightFrom(float3 lampPosition, float range, float3 color, float3 position, float3 normal)
{
    float3 ray = lampPosition - position;
    float squared = dot(ray, ray);
    float falloff = saturate(1 - squared / (range * range));
    return color * (saturate(dot(normal, ray) * rsqrt(squared)) * falloff * falloff);
}

float4 PS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 light = ambientColor;
    int i;
    [unroll] for (i = 0; i < 16; ++i)
        light += lightFrom(lightPosition[i], lightRange[i], lightColor[i], input.position, normal);
    for (i = 16; i < 16 + fireflies; ++i)
        light += lightFrom(lamps[i].position, lamps[i].range, lamps[i].color, input.position, normal);
    return float4(saturate(light) * bricks.Sample(smooth, input.uv).rgb, 1);
}

// A glowing spot for each lamp: a quad that faces the camera, drawn once for each instance.
struct Spot
{
    float4 clipPosition : SV_Position;
    float2 offset : OFFSET;
    float3 color : COLOR;
};

Spot SpotVS(float2 corner : POSITION, uint i : SV_InstanceID)
{
    float size = i < 16 + fireflies ? 0.13 * min(lamps[i].range, 3) : 0;
    float3 position = lamps[i].position + mul(float3(corner * size, 0), (float3x3)viewInverse);
    Spot spot = { mul(float4(position, 1), viewProjection), corner, lamps[i].color };
    return spot;
}

float4 SpotPS(Spot spot) : SV_Target
{
    float inside = saturate(1 - length(spot.offset));
    return float4(spot.color * inside * inside + smoothstep(0.7, 0.85, inside), 1);
}
