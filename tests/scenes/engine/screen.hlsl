// Full-screen shaders that show a texture, or make a known picture.
Texture2D source;
Texture2DArray layers;
TextureCube cube;
Texture2DMS<float4> samples;
SamplerState state;
SamplerComparisonState comparing;
float3 at;
float4 gain = 1;
float4 bias = 0;
float cubeFace;

float4 Ramp(float4 p : SV_Position, float2 uv : TEXCOORD0) : SV_Target { return float4(uv, p.xy); }
float4 Copy(float4 p : SV_Position, float2 uv : TEXCOORD0) : SV_Target { return source.Sample(state, uv) * gain + bias; }
float4 At() : SV_Target { return source.SampleLevel(state, at.xy, at.z); }
float4 Compare() : SV_Target { return source.SampleCmpLevelZero(comparing, at.xy, at.z); }
float4 Layer() : SV_Target { return layers.SampleLevel(state, at, 0); }
float4 Cube() : SV_Target { return cube.SampleLevel(state, at, 0); }
float4 Face() : SV_Target { return cubeFace; }
float4 Bias() : SV_Target { return bias; }

float4 SumOfSamples(float4 p : SV_Position) : SV_Target
{
    int2 xy = p.xy;
    return samples.Load(xy, 0) + samples.Load(xy, 1) + samples.Load(xy, 2) + samples.Load(xy, 3);
}
