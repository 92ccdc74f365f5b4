struct Corner { float4 position : SV_Position; uint layer : SV_RenderTargetArrayIndex; uint viewport : SV_ViewportArrayIndex; };
uint layer, viewport, strips = 1;

float VS() : NOTHING { return 0; }

// Each strip covers a quarter of the screen, from the left. There is room for two.
[maxvertexcount(8)]
void GS(point float nothing[1] : NOTHING, inout TriangleStream<Corner> stream)
{
    for (uint i = 0; i < strips; ++i) {
        for (uint j = 0; j < 4; ++j) {
            const Corner corner = { float4((i + j / 2) * 0.5 - 1, j % 2 * 2.0 - 1, 0.5, 1), layer, viewport };
            stream.Append(corner);
        }
        stream.RestartStrip();
    }
}

float4 PS(Corner corner) : SV_Target { return float4(1, corner.layer, corner.viewport, 1); }
