#include <fxlab/screen.hlsli>

Texture2D sharp, blurred;
SamplerState smooth;

float focusDistance < string UIName = "Focus distance (0: the centre's)"; >;
float focusOffset < string UIName = "Focus offset"; >;
float focusRange < string UIName = "Focus range"; >; // So far from the focus, all is blurred.

float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float focus = (focusDistance > 0 ? focusDistance : linearDepth(depthAt(0.5))) + focusOffset;
    float depth = linearDepth(sceneDepth[uint2(position.xy)]);
    float share = saturate(abs(depth - focus) / max(focusRange, 1e-6));
    return lerp(sharp[uint2(position.xy)], blurred.SampleLevel(smooth, uv, 0), share);
}
