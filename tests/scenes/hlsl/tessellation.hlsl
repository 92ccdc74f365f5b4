// One patch over the screen. Red is u squared at each new vertex, so between them it is the chord
// of the parabola, which shows where the cuts lie.
#ifndef PARTITIONING
#define PARTITIONING integer
#endif
#ifndef MOST
#define MOST 64
#endif
#define QUOTED(word) #word
#define STRING(word) QUOTED(word)

struct Point { float2 position : POSITION; };
struct Pixel { float4 position : SV_Position; float4 color : COLOR; };
float factor = 2;

Point VS(uint i : SV_VertexID) { return (Point)float2(i & 1 ? 1 : -1, i & 2 ? -1 : 1); }
float4 PS(Pixel input) : SV_Target { return input.color; }

struct Quad { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float sum : SUM; };

Quad quadConstants(InputPatch<Point, 4> input, OutputPatch<Point, 4> output, uint id : SV_PrimitiveID)
{
    // The first patch's index is far out of range, and its value is never used.
    float sum = output[1].position.x + output[0].position.y + (id > 0 ? input[id + 1000].position.x : 0);
    Quad quad = {factor, factor, factor, factor, factor, factor, sum};
    return quad;
}

[domain("quad")] [partitioning(STRING(PARTITIONING))] [outputtopology("triangle_cw")]
[outputcontrolpoints(4)] [patchconstantfunc("quadConstants")] [maxtessfactor(MOST)]
Point QuadHS(InputPatch<Point, 4> patch, uint i : SV_OutputControlPointID) { return (Point)(patch[i].position * 3); }

[domain("quad")]
Pixel QuadDS(Quad quad, float2 uv : SV_DomainLocation, const OutputPatch<Point, 4> p)
{
    float2 position = lerp(lerp(p[0].position, p[1].position, uv.x), lerp(p[2].position, p[3].position, uv.x), uv.y);
    Pixel output = {position / 3, 0, 1, uv.x * uv.x, uv.y, quad.sum, quad.edges[0]};
    return output;
}

// For a mesh's quad, with its points taken round the edge and its triangles turning the other way.
Point MeshVS(float2 position : POSITION) { return (Point)position; }

[domain("quad")] [partitioning("integer")] [outputtopology("triangle_ccw")]
[outputcontrolpoints(4)] [patchconstantfunc("quadConstants")]
Point RoundHS(InputPatch<Point, 4> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

[domain("quad")]
Pixel RoundDS(float2 uv : SV_DomainLocation, const OutputPatch<Point, 4> p)
{
    float2 position = lerp(lerp(p[0].position, p[1].position, uv.y), lerp(p[3].position, p[2].position, uv.y), uv.x);
    Pixel output = {position, 0, 1, uv, 1, 1};
    return output;
}

void triConstants(out float edges[3] : SV_TessFactor, out float inside : SV_InsideTessFactor)
{
    edges[0] = edges[1] = edges[2] = inside = factor;
}

[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(3)] [patchconstantfunc("triConstants")]
Point TriHS(InputPatch<Point, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

[domain("tri")] [partitioning("integer")] [outputtopology("triangle_ccw")]
[outputcontrolpoints(3)] [patchconstantfunc("triConstants")]
Point BackwardsHS(InputPatch<Point, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

[domain("tri")]
Pixel TriDS(float3 weights : SV_DomainLocation, const OutputPatch<Point, 3> p)
{
    Pixel output = {weights.x * p[0].position + weights.y * p[1].position + weights.z * p[2].position, 0, 1, weights, 1};
    return output;
}

// Four lines, each of one segment.
void lineConstants(out float edges[2] : SV_TessFactor) { edges[0] = 4; edges[1] = 1; }

[domain("isoline")] [partitioning("integer")] [outputtopology("line")]
[outputcontrolpoints(4)] [patchconstantfunc("lineConstants")]
Point LineHS(InputPatch<Point, 4> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

// The line at v runs through the centres of row 8 v.
[domain("isoline")]
Pixel LineDS(float2 uv : SV_DomainLocation, const OutputPatch<Point, 4> p)
{
    Pixel output = {uv.x * 2 - 1, 0.875 - uv.y * 2, 0, 1, uv.x * uv.x, uv.y, 1, 1};
    return output;
}
