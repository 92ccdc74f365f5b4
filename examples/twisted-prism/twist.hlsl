// A prism of a few triangles, cut finely by the tessellator and then twisted about Y.

float4x4 world;
float4x4 viewProjection;
float3 eyePosition;
float3 toLight;

float strength < string UIName = "Twist"; float UIMin = -3; float UIMax = 3; > = 1; // Radians a unit.
float factor < string UIName = "Tessellation"; float UIMin = 1; float UIMax = 64; > = 64;

struct Corner
{
    float3 position : POSITION;
    float3 normal : NORMAL;
    float3 color : COLOR;
};

struct Factors
{
    float edges[3] : SV_TessFactor;
    float inside : SV_InsideTessFactor;
};

struct Pixel
{
    float4 clipPosition : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float3 color : COLOR;
};

// The work waits for the domain shader, which sees the new vertices too.
Corner VS(Corner corner)
{
    return corner;
}

Factors patchFactors()
{
    Factors factors;
    factors.edges[0] = factors.edges[1] = factors.edges[2] = factors.inside = factor;
    return factors;
}

[domain("tri")]
[partitioning("fractional_odd")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(3)]
[patchconstantfunc("patchFactors")]
Corner HS(InputPatch<Corner, 3> patch, uint i : SV_OutputControlPointID)
{
    return patch[i];
}

float3 turnAboutY(float3 v, float angle)
{
    float s = sin(angle), c = cos(angle);
    return float3(c * v.x + s * v.z, v.y, c * v.z - s * v.x);
}

[domain("tri")]
Pixel DS(Factors factors, float3 at : SV_DomainLocation, const OutputPatch<Corner, 3> patch)
{
    float3 position = at.x * patch[0].position + at.y * patch[1].position + at.z * patch[2].position;
    float3 normal = at.x * patch[0].normal + at.y * patch[1].normal + at.z * patch[2].normal;
    float angle = position.y * strength;

    // Going up, a point also slides round the axis, which tips the normal.
    normal.y -= strength * (position.z * normal.x - position.x * normal.z);

    Pixel output;
    output.position = mul(float4(turnAboutY(position, angle), 1), world).xyz;
    output.clipPosition = mul(float4(output.position, 1), viewProjection);
    output.normal = mul(turnAboutY(normal, angle), (float3x3)world);
    output.color = at.x * patch[0].color + at.y * patch[1].color + at.z * patch[2].color;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    float3 normal = normalize(input.normal);
    float3 halfway = normalize(toLight + normalize(eyePosition - input.position));
    float diffuse = 0.3 + 0.7 * saturate(dot(normal, toLight));
    float highlight = 0.45 * pow(saturate(dot(normal, halfway)), 60);
    return float4(lerp(input.color, 1, 0.15) * diffuse + highlight, 1);
}
