// A triangle that covers the screen, with w = 2. At pixel (5, 2) of 8 by 8, uv is (0.6875, 0.3125).
struct Vertex
{
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
    float2x2 turn : TURN;
    nointerpolation int2 ids : IDS;
    float distance : SV_ClipDistance0;
};

float edge = 1;

Vertex VS(uint vertex : SV_VertexID, uint instance : SV_InstanceID)
{
    float2 uv = float2(vertex & 1, vertex >> 1) * 2;
    Vertex output = {float4(uv * float2(2, -2) + float2(-1, 1), 0.25, 1) * 2, uv, 1, 2, 3, 4, vertex, instance, edge - uv.x};
    return output;
}

float4 Position(Vertex input) : SV_Target { return input.position; }
float4 Reordered(float2 second : TURN1, float2 uv : texcoord) : SV_Target { return float4(uv, second); }
float4 Ids(Vertex input, bool front : SV_IsFrontFace) : SV_Target { return float4(input.ids, front, input.distance); }
float4 Cut(Vertex input) : SV_Target { clip(input.uv.x - 0.75); return 1; }
