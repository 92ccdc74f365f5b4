float4 main(float4 p : SV_Position, out float depth : SV_Depth) : SV_Target
{
    depth = p.x < 1 ? -3 : 7;
    return 1;
}
