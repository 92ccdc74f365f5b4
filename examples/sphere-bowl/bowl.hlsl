// No triangles: the scene is a function that gives the distance from a point to the nearest surface.
// A ray can safely step that far, again and again, until it arrives.

float4x4 viewProjectionInverse;
float3 eyePosition;
float3 lightPosition;
float3 lightColor;
float time;

float distortion < string UIName = "Distortion"; float UIMin = 0; float UIMax = 0.12; > = 0.06;
float swell < string UIName = "Waves"; float UIMin = 0; float UIMax = 0.04; > = 0.016;
float softness < string UIName = "Shadow softness"; float UIMin = 0.02; float UIMax = 0.3; > = 0.16;

static const float3 ballCentre = float3(0, 1.6, 0);
static const float fluidLevel = 0.6;
static const float3 nightColor = float3(0.01, 0.012, 0.024);

// The waves make this an overestimate, so it is scaled down to be safe.
float toBall(float3 p)
{
    float3 waves = sin(11 * (p - ballCentre) + time * float3(1.1, 1.7, 1.3) + 0.9);
    return 0.8 * (distance(p, ballCentre) - 0.55 - distortion * waves.x * waves.y * waves.z);
}

// The bottom of a hollow sphere, up to a height of 0.75, where it ends in a round lip.
float toBowl(float3 p)
{
    float2 q = float2(length(p.xz), p.y - 1.75);
    const float2 lip = float2(1.3748, -1);
    return (q.x * lip.y < q.y * lip.x ? distance(q, lip) : abs(length(q) - 1.7)) - 0.05;
}

float toFluid(float3 p)
{
    float r = length(p.xz);
    return max(p.y - fluidLevel - swell * sin(15 * r - 3 * time), length(float2(r, p.y - 1.75)) - 1.7);
}

float toScene(float3 p)
{
    return min(toBall(p), min(toBowl(p), toFluid(p)));
}

// Where a ray enters and leaves a sphere around the whole scene. Outside it, there is no need to step.
float2 span(float3 from, float3 ray, float radius)
{
    float3 offset = from - float3(0, 0.85, 0);
    float nearest = -dot(offset, ray);
    float halfway = sqrt(max(radius * radius - dot(offset, offset) + nearest * nearest, 0));
    return float2(max(nearest - halfway, 0.03), nearest + halfway);
}

// The distance grows fastest along the normal.
float3 normalAt(float3 p)
{
    const float2 e = float2(0.003, 0);
    return normalize(float3(toScene(p + e.xyy), toScene(p + e.yxy), toScene(p + e.yyx)) - toScene(p));
}

// A ray towards the light that only just misses something lies in the soft edge of its shadow.
float softShadow(float3 p, float3 toLamp)
{
    float2 range = span(p, toLamp, 1.6 + softness * (length(p) + 1)); // With room for the soft edge.
    float lit = 1;
    for (float t = range.x; t < range.y && lit > 0;)
    {
        float3 at = p + t * toLamp;
        float d = min(toBall(at), toBowl(at));
        lit = min(lit, d / (softness * t));
        t += clamp(d, 0.04, 0.3);
    }
    return smoothstep(0, 1, lit);
}

float3 shade(float3 p, float3 normal, float3 ray, float3 paint, float gloss)
{
    float3 toLamp = normalize(lightPosition - p);
    float3 light = lightColor * softShadow(p + 0.02 * normal, toLamp) * saturate(dot(normal, toLamp));
    float highlight = 3 * pow(saturate(dot(reflect(ray, normal), toLamp)), 40);
    float rim = pow(1 - saturate(dot(normal, -ray)), 3);
    float3 ambient = float3(0.09, 0.11, 0.2) * (1 + 0.6 * normal.y);
    return paint * (light + ambient) + gloss * (highlight * light + rim * float3(0.3, 0.35, 0.5));
}

// The colour that is seen through a point of the screen.
float3 trace(float2 uv)
{
    float4 ahead = mul(float4(2 * uv.x - 1, 1 - 2 * uv.y, 0.5, 1), viewProjectionInverse);
    float3 ray = normalize(ahead.xyz / ahead.w - eyePosition);

    float2 range = span(eyePosition, ray, 1.75);
    float t = range.x;
    float d = 1;
    for (int i = 0; i < 64 && t < range.y && d > 0.002; ++i)
    {
        d = toScene(eyePosition + t * ray);
        t += d;
    }

    // What misses the scene meets the floor, which fades into the dark.
    bool hit = t < range.y;
    float3 p = eyePosition + ray * (hit ? t : eyePosition.y / max(-ray.y, 1e-3));
    float3 normal = float3(0, 1, 0);
    float3 paint = float3(0.1, 0.11, 0.17) * smoothstep(0, 1.6, length(p.xz));
    if (hit)
    {
        normal = normalAt(p);
        paint = toBall(p) < 0.02 ? float3(0.95, 0.1, 0.02) : toFluid(p) < toBowl(p) ? float3(0.01, 0.36, 0.45) : 0.8;
    }
    float3 color = lerp(shade(p, normal, ray, paint, hit), nightColor, smoothstep(1.5, 6, length(p.xz)));
    return sqrt(saturate(color));
}

// The first pass: one ray for each texel of a small picture. Alpha is a mix of the channels that
// differs between the ball, the bowl, the fluid and the floor, to find their edges by.
float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float3 color = trace(uv);
    return float4(color, dot(color, float3(0.6, 0.35, 0.05)));
}

Texture2D picture;
SamplerState smooth;

// The second pass stretches that picture. Where it has an edge, one ray either hit or missed, which
// is jagged. Such pixels get a depth of 1, and all others 0.
float4 Stretch(float4 position : SV_Position, float2 uv : TEXCOORD0, out float depth : SV_Depth) : SV_Target
{
    float4 mean = picture.SampleLevel(smooth, uv, 0);
    float4 around = picture.GatherAlpha(smooth, uv); // Of the four texels that went into the mean.
    depth = any(abs(around - mean.a) > 0.035);
    return float4(mean.rgb, 1);
}

float2 texelSize; // Of a pixel of the screen, in uv.

// The third pass lies at depth 0, so the depth test lets it run on the edges alone. It takes the mean
// of four rays on a turned square, where each has a row and a column of its own.
float4 Refine(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float3 sum = 0;
    float2 offset = float2(0.125, 0.375);
    [loop] for (int i = 0; i < 4; ++i)
    {
        sum += trace(uv + offset * texelSize);
        offset = float2(-offset.y, offset.x);
    }
    return float4(sum / 4, 1);
}
