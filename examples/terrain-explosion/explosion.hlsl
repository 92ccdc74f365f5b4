// All five stages: vertex, hull, domain, geometry and pixel, in the order in which they run.

float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;
float3 lightColor;
float3 ambientColor;
float time;
float2 resolution;

Texture2D heights;
Texture2D first;
Texture2D second;
SamplerState smooth;

float detail < string UIName = "Detail"; float UIMin = 24; float UIMax = 200; > = 48;
float amplitude < string UIName = "Height"; float UIMin = 0; float UIMax = 4; > = 2.6;
float blast < string UIName = "Blast"; float UIMin = 0; float UIMax = 2.5; > = 1.6;
float blastRadius < string UIName = "Blast radius"; float UIMin = 1; float UIMax = 8; > = 3.6;
float highlight < string UIName = "Highlight"; float UIMin = 0; float UIMax = 1; > = 0.4;
float mixture < string UIName = "Mix"; float UIMin = 0; float UIMax = 1; > = 0.25;
int source; // 0: the first texture. 1: the second. 2: a mix.
int effect; // 0: plain. 1: inverted. 2: red and blue swapped.
float3 nightColor, duskColor;
float width; // Of the ground.

struct Vertex
{
    float3 position : POSITION;
    float2 uv : TEXCOORD0;
};

struct Factors
{
    float edges[3] : SV_TessFactor;
    float inside : SV_InsideTessFactor;
};

struct Shard
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float2 uv : TEXCOORD0;
    float3 normal : NORMAL;
    float flown : FLOWN;
    float3 fromEdges : EDGES; // Each is 0 along one edge, and 1 at the opposite corner.
};

Vertex VS(Vertex vertex)
{
    vertex.position = mul(float4(vertex.position, 1), world).xyz;
    return vertex;
}

// Edge i lies opposite corner i. The nearer it is, the finer it is cut.
Factors patchFactors(InputPatch<Vertex, 3> patch)
{
    Factors factors;
    [unroll] for (int i = 0; i < 3; ++i)
    {
        float3 middle = (patch[(i + 1) % 3].position + patch[(i + 2) % 3].position) / 2;
        factors.edges[i] = clamp(detail / distance(middle, eyePosition), 1, 32);
    }
    factors.inside = max(factors.edges[0], max(factors.edges[1], factors.edges[2]));
    return factors;
}

[domain("tri")]
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(3)]
[patchconstantfunc("patchFactors")]
Vertex HS(InputPatch<Vertex, 3> patch, uint i : SV_OutputControlPointID)
{
    return patch[i];
}

[domain("tri")]
Vertex DS(Factors factors, float3 at : SV_DomainLocation, const OutputPatch<Vertex, 3> patch)
{
    Vertex vertex;
    vertex.uv = at.x * patch[0].uv + at.y * patch[1].uv + at.z * patch[2].uv;
    vertex.position = at.x * patch[0].position + at.y * patch[1].position + at.z * patch[2].position;
    vertex.position.y += amplitude * heights.SampleLevel(smooth, vertex.uv, 0).r;
    return vertex;
}

// The blast is strongest in the middle.
float forceAt(float3 position)
{
    return blast * saturate(1 - length(position.xz) / blastRadius);
}

// The ground flies apart and falls together again.
float flownAt(float3 position)
{
    return forceAt(position) * (0.5 + 0.5 * cos(time));
}

// Only this stage sees a whole triangle, so only it can move one as a piece.
[maxvertexcount(3)]
void GS(triangle Vertex corners[3], inout TriangleStream<Shard> stream)
{
    float3 a = corners[0].position, b = corners[1].position, c = corners[2].position;

    Shard shard;
    shard.normal = normalize(cross(b - a, c - a));
    shard.flown = flownAt((a + b + c) / 3);
    [unroll] for (int i = 0; i < 3; ++i)
    {
        shard.position = corners[i].position + shard.normal * shard.flown;
        shard.clipPosition = mul(float4(shard.position, 1), viewProjection);
        shard.uv = corners[i].uv;
        shard.fromEdges = int3(0, 1, 2) == i;
        stream.Append(shard);
    }
}

float3 skyAt(float4 pixel)
{
    return lerp(nightColor, duskColor, smoothstep(-0.15, 0.6, pixel.y / resolution.y));
}

// The ground fades into the sky before its edge shows.
float4 inHaze(float3 color, float3 position, float4 pixel)
{
    return float4(lerp(color, skyAt(pixel), smoothstep(5.5, 10, length(position.xz))), 1);
}

float4 SkyPS(float4 pixel : SV_Position) : SV_Target
{
    return float4(skyAt(pixel), 1);
}

float4 PS(Shard shard) : SV_Target
{
    float3 paint = lerp(first.Sample(smooth, shard.uv).rgb, second.Sample(smooth, shard.uv).rgb,
                        source == 2 ? mixture : source);
    float3 halfway = normalize(toLight + normalize(eyePosition - shard.position));
    float3 color = paint * (ambientColor + lightColor * saturate(dot(shard.normal, toLight)));
    color += highlight * lightColor * pow(saturate(dot(shard.normal, halfway)), 30);

    // Shards glow along their edges, also while they lie at rest.
    float edge = min(shard.fromEdges.x, min(shard.fromEdges.y, shard.fromEdges.z));
    float heat = saturate(forceAt(shard.position)) * smoothstep(0.14, 0, edge);
    color = saturate(lerp(color, float3(1.3, 0.25 + 0.4 * heat, 0.05), heat));

    color = effect == 0 ? color : effect == 1 ? 1 - color : color.bgr;
    return inHaze(color, shard.position, shard.clipPosition);
}

// What shows through the gaps: a sheet of lava that swells up beneath the shards.
float4 LavaVS(float3 grid : POSITION, out float3 position : POSITION) : SV_Position
{
    position = grid * blastRadius;
    float2 uv = 0.5 + position.xz * float2(1, -1) / width;
    position.y = amplitude * (heights.SampleLevel(smooth, uv, 0).r - 0.1) + 0.45 * flownAt(position) - 0.05;
    return mul(float4(position, 1), viewProjection);
}

float4 LavaPS(float4 pixel : SV_Position, float3 position : POSITION) : SV_Target
{
    clip(flownAt(position) - 0.001);
    float3 color = float3(0.9, 0.1, 0) + float3(0.5, 0.55, 0.2) * flownAt(position);
    return inHaze(saturate(color), position, pixel);
}
