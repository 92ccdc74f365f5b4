// Pictures for post effects to work on.
float level = 1;

// Two columns, 32 and 33, which make one at half size.
float4 Stripe(float4 position : SV_Position) : SV_Target
{
    return uint(position.x) / 2 == 16 ? level : 0;
}

float4 Plain(float4 position : SV_Position) : SV_Target
{
    return float4(level * float3(0.2, 0.5, 0.9), 1);
}

// White below a line that drops a pixel in every eight.
float4 Stairs(float4 position : SV_Position) : SV_Target
{
    return position.y > 8 + floor(position.x / 8);
}

// Black, then white from x = 32. The top third is at a distance of 2, and the rest at 12.
float2 depthTerms;

float4 TwoEdges(float4 position : SV_Position, out float depth : SV_Depth) : SV_Target
{
    depth = depthTerms.x + depthTerms.y / (position.y < 12 ? 2 : 12);
    return position.x > 32;
}
