// The vertex shader of full-screen passes: one triangle that covers the target.

struct ScreenPixel
{
    float4 position : SV_Position;
    float4 uv : TEXCOORD0; // xy runs from (0, 0) at the top left to (1, 1) at the bottom right.
    float4 color : COLOR0; // White, for the pixel shader of a sprite.
};

ScreenPixel VS(uint vertex : SV_VertexID)
{
    float2 uv = float2(vertex & 1, vertex >> 1) * 2;

    ScreenPixel output;
    output.position = float4(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1);
    output.uv = float4(uv, 0, 1);
    output.color = 1;
    return output;
}
