// Two by two texels: 1 and 2 in the first row, and 3 and 4 in the second, times `scale`.
float scale = 1;
float Fill(float4 position : SV_Position) : SV_Target
{
    return scale * (1 + floor(position.x) + 2 * floor(position.y));
}

Texture2D map, depths;
TextureCube cube;
SamplerComparisonState compare;
float3 at;
float reference;

float4 Sample() : SV_Target
{
    return float4(map.SampleCmp(compare, at.xy, reference), map.SampleCmpLevelZero(compare, at.xy, reference),
                  map.SampleCmpLevelZero(compare, at.xy - float2(0.5, 0), reference, int2(1, 0)),
                  depths.SampleCmpLevelZero(compare, at.xy, 0.5));
}

float4 Gather() : SV_Target { return map.GatherCmp(compare, at.xy, reference); }
float4 Cube() : SV_Target { return cube.SampleCmpLevelZero(compare, at, reference); }
