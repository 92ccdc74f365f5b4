#include <fxlab/screen.hlsli>

Texture2D sharp, blurred;
SamplerState smooth;

float focusDistance < string UIName = "Focus distance (0: the centre's)"; >;
float focusOffset < string UIName = "Focus offset"; >;
float focusRange < string UIName = "Focus range"; >; // So far from the focus, all is blurred.

// All that lies beyond this counts as at this distance, as past a lens's hyperfocal distance. So a
// focus on the sky does not blur the whole land.
float focusLimit < string UIName = "Focus limit (0: none)"; > = 0;

float limited(float distance)
{
    return focusLimit > 0 ? min(distance, focusLimit) : distance;
}

float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float focus = limited(focusDistance > 0 ? focusDistance : linearDepth(depthAt(0.5))) + focusOffset;
    float depth = limited(linearDepth(sceneDepth[uint2(position.xy)]));
    float share = saturate(abs(depth - focus) / max(focusRange, 1e-6));
    return lerp(sharp[uint2(position.xy)], blurred.SampleLevel(smooth, uv, 0), share);
}
