// Texel (x, y) of `grid`, which is 4 by 4, holds (x, y, x + 10 y, 1).
// Pixel x shows case x.
Texture2D grid;
Texture2D<float> depths;
Texture2DArray layers;
TextureCube cube;
Texture2D maps[2];
sampler2D old;
Buffer<float> list;
int count = 2;

SamplerState nearest { Filter = MIN_MAG_MIP_POINT; AddressU = WRAP; AddressV = BORDER; BorderColor = float4(1, 1, 1, 1); };
SamplerState smooth { Filter = MIN_MAG_MIP_LINEAR; };
SamplerComparisonState nearer { Filter = COMPARISON_MIN_MAG_MIP_POINT; ComparisonFunc = LESS; };

float4 Grid(float4 p : SV_Position) : SV_Target { return float4(floor(p.xy), dot(floor(p.xy), float2(1, 10)), 1); }
float Depth(float4 p : SV_Position) : SV_Depth { return p.x / 2; }
float4 through(Texture2D t, SamplerState s, float2 uv) { return t.SampleLevel(s, uv, 0); }

float4 main(float4 pixel : SV_Position) : SV_Target
{
    switch ((int)pixel.x)
    {
    case 0: return float4(grid.Sample(nearest, float2(1.3, 0.6)).z, grid.Sample(nearest, 1.3).z, grid.Sample(smooth, 0.5).xy);
    case 1: return float4(grid.Load(int3(1, 2, 0), int2(1, -1)).z, grid[uint2(3, 0)].z, grid.mips[1][uint2(1, 0)].x, grid.Load(int3(9, 9, 0)).z);
    case 2: return float4(grid.SampleLevel(nearest, 0.1, 1).x, grid.SampleGrad(nearest, 0.1, float2(1, 0), float2(0, 1)).x, grid.SampleBias(nearest, pixel.xy / 4, 2).x, grid.CalculateLevelOfDetail(smooth, pixel.xy / 2));
    case 3: return grid.GatherBlue(smooth, 0.5);
    case 4: return grid.GatherBlue(smooth, 0.5, int2(-1, 0), int2(0, 1), int2(1, 0), int2(0, -count / 2));
    case 5:
    {
        uint width, height, levels, size;
        grid.GetDimensions(1, width, height, levels);
        list.GetDimensions(size);
        return float4(width, levels, layers.Length.z, size);
    }
    case 6: return float4(depths.SampleCmpLevelZero(nearer, 0.25, 0.5), depths.SampleCmp(nearer, 0.75, 0.5), depths.GatherCmp(nearer, 0.5, 0.5).xy);
    case 7:
    {
        float4 sum = 0;
        [unroll] for (int x = -1; x <= 1; ++x)
            sum.x += grid.Sample(nearest, 0.6, int2(x, 0)).z;
        for (int y = -1; y <= 0; ++y)
            sum.y += grid.Sample(nearest, 0.6, int2(0, y)).z;
        return sum;
    }
    case 8:
    {
        Texture2D local = grid;
        float sum = 0;
        [unroll] for (int k = 0; k < count; ++k)
            sum += through(maps[k], nearest, 0.9).z;
        return float4(through(local, nearest, 0.3).z, sum, 0, 0);
    }
    case 9: return float4(maps[count - 2].SampleLevel(nearest, 0.3, 0).z, maps[count - 1].SampleLevel(nearest, 0.3, 0).z, 0, 0);
    case 10: return float4(tex2Dlod(old, float4(0.375, 0.625, 0, 0)).z, tex2D(old, 0.125).z, tex2Dproj(old, float4(3, 1, 0, 8)).z, 0);
    case 11: return float4(layers.Sample(nearest, float3(0.5, 0.5, 1)).x, layers.Load(int4(0, 0, 2, 0)).x, cube.Sample(smooth, float3(0, 0, 1)).x, list[2]);
    }
    return -1;
}
