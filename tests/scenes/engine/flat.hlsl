// Draws a mesh in clip space, in one colour. A quad of size 2 fills the target.
float4 color = 1;
float4 second = 0;
float4x4 world;

float4 VS(float4 position : POSITION) : SV_Position { return mul(position, world); }
float4 PS() : SV_Target { return color; }
void Two(out float4 a : SV_Target0, out float4 b : SV_Target1) { a = color; b = second; }
float4 Facing(bool front : SV_IsFrontFace) : SV_Target { return front ? 1 : 0.25; }
float4 Deep(out float depth : SV_Depth) : SV_Target { depth = 0.125; return color; }
uint4 Whole() : SV_Target { return uint4(4000000001, 2, 3, 4); }
