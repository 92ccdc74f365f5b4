// A geometry shader that ends a strip after every vertex, which draws nothing. With `whole`, it
// covers the screen with one triangle, and then goes on past its maximum with a red one.
bool whole;
uint count = 6;

struct Corner
{
    float4 position : SV_Position;
    float4 color : COLOR;
};

void VS()
{
}

struct Nothing
{
};

[maxvertexcount(5)]
void GS(point Nothing input[1], inout TriangleStream<Corner> strips)
{
    for (uint i = 0; i < count; ++i)
    {
        Corner corner = {float4(i % 3 == 2 ? 3 : -1, i % 3 == 1 ? 3 : -1, 0, 1), float4(i >= 3, i < 3, 0, 1)};
        strips.Append(corner);
        if (!whole || i == 2)
            strips.RestartStrip();
    }
}

float4 PS(Corner corner) : SV_Target
{
    return corner.color;
}
