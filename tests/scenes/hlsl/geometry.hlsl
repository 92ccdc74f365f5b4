// Each geometry shader covers the screen, with a colour made of the vertex ids that it was given.
struct Vertex { float id : ID; };
struct Pixel { float4 position : SV_Position; float4 color : COLOR; };
struct Layered { Pixel pixel; uint layer : SV_RenderTargetArrayIndex; };

Vertex VS(uint id : SV_VertexID) { return (Vertex)(id + 1); }
float4 PS(Pixel input) : SV_Target { return input.color; }
float4 LayerPS(Layered input) : SV_Target { return input.pixel.color + input.layer * 100; }

Pixel corner(int i, float4 color)
{
    Pixel output = {i & 1 ? 3 : -1, i & 2 ? -3 : 1, 0, 1, color};
    return output;
}

#define COVER(name, primitive, count) \
    [maxvertexcount(3)] \
    void name(primitive Vertex input[count], uint id : SV_PrimitiveID, inout TriangleStream<Pixel> stream) \
    { \
        for (int i = 0; i < 3; ++i) \
            stream.Append(corner(i, float4(input[0].id, input[count - 1].id, id, 1))); \
    }

COVER(Points, point, 1)
COVER(Lines, line, 2)
COVER(Triangles, triangle, 3)
COVER(LinesAdjacent, lineadj, 4)
COVER(TrianglesAdjacent, triangleadj, 6)

// Two strips: along the centres of rows 0 and 3, and with nothing to join them.
[maxvertexcount(4)]
void ToLines(point Vertex input[1], inout LineStream<Pixel> stream)
{
    for (int i = 0; i < 4; ++i)
    {
        Pixel output = {i & 1 ? 1 : -1, i & 2 ? -0.75 : 0.75, 0, 1, (float4)(1 + i / 2)};
        stream.Append(output);
        if (i == 1)
            stream.RestartStrip();
    }
}

// Only the first stream is drawn.
[maxvertexcount(2)]
void ToPoints(point Vertex input[1], inout PointStream<Pixel> first, inout PointStream<Pixel> second)
{
    Pixel drawn = {-0.25, 0.25, 0, 1, (float4)5}, dropped = {-0.25, 0.25, 0, 1, (float4)6};
    first.Append(drawn);
    second.Append(dropped);
}

[maxvertexcount(3)] [instance(3)]
void ToLayers(point Vertex input[1], uint instance : SV_GSInstanceID, inout TriangleStream<Layered> stream)
{
    for (int i = 0; i < 3; ++i)
    {
        Layered output = {corner(i, instance), 2 - instance};
        stream.Append(output);
    }
}
