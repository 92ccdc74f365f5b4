// The helper passes that fxlab adds around a Shadertoy shader.

float4 keyStates[64];
Texture2D source;
SamplerState sourceSampler;

// A column for each key code. The three rows say: held, pressed in this frame, toggled.
float4 Keyboard(float4 position : SV_Position) : SV_Target
{
    uint2 texel = position.xy;
    uint state = keyStates[texel.x / 4][texel.x % 4];
    return (state >> texel.y) & 1;
}

// Shadertoy's pictures start with their bottom row.
float4 Flip(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    return source.SampleLevel(sourceSampler, float2(uv.x, 1 - uv.y), 0);
}

// Shows the picture on a model, a little darker where the surface turns down.
float4 OnSurface(float4 position : SV_Position, float3 normal : NORMAL, float2 uv : TEXCOORD0) : SV_Target
{
    return float4(source.Sample(sourceSampler, uv).rgb * (0.8 + 0.2 * normalize(normal).y), 1);
}
