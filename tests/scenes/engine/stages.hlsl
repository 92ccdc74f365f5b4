// Tessellation and geometry stages in clip space, whose results can be worked out on paper.
struct Point { float3 position : POSITION; };
struct Pixel { float4 position : SV_Position; float4 color : COLOR; };
float factor = 2;

Point VS(Point input) { return input; }
float4 PS(Pixel input) : SV_Target { return input.color; }

struct QuadFactors { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float tag : TAG; };
QuadFactors quadFactors()
{
    QuadFactors f = { factor, factor, factor, factor, factor, factor, 0.75 };
    return f;
}

[domain("quad")] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(4)] [patchconstantfunc("quadFactors")]
Point QuadHS(InputPatch<Point, 4> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

// Red is u squared at each new vertex, so between them it shows how finely the patch was cut.
[domain("quad")]
Pixel QuadDS(QuadFactors f, float2 uv : SV_DomainLocation, const OutputPatch<Point, 4> p)
{
    Pixel output;
    output.position = float4(lerp(lerp(p[0].position, p[1].position, uv.x), lerp(p[2].position, p[3].position, uv.x), uv.y), 1);
    output.color = float4(uv.x * uv.x, uv.y, f.tag, 1);
    return output;
}

// Halves each triangle about the origin.
[maxvertexcount(3)]
void ShrinkGS(triangle Pixel input[3], inout TriangleStream<Pixel> stream)
{
    for (int i = 0; i < 3; ++i)
    {
        input[i].position.xy /= 2;
        stream.Append(input[i]);
    }
}

// A square of side 0.5 about each point; red counts the points.
[maxvertexcount(4)]
void SquareGS(point Point input[1], uint id : SV_PrimitiveID, inout TriangleStream<Pixel> stream)
{
    for (int i = 0; i < 4; ++i)
    {
        Pixel output;
        output.position = float4(input[0].position.xy + float2(i & 1, -(i >> 1)) * 0.5 + float2(-0.25, 0.25), 0, 1);
        output.color = float4(id + 1, 0, 0, 1);
        stream.Append(output);
    }
}

// A column of two triangles for each instance, with no vertex buffer.
Pixel ColumnVS(uint vertex : SV_VertexID, uint instance : SV_InstanceID)
{
    Pixel output;
    output.position = float4(-1 + (instance + (vertex & 1)) * 0.5, 1 - 2.0 * (vertex >> 1), 0, 1);
    output.color = instance + 1;
    return output;
}

Pixel PlacedVS(float4 position : POSITION, row_major float4x4 place : WORLD, float4 color : COLOR, float weight : WEIGHT)
{
    Pixel output;
    output.position = mul(position, place);
    output.color = color * weight;
    return output;
}
