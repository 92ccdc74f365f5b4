// A pattern with no texture: each pixel works out its grey from its distance to the centre.

float time;
float ringCount < string UIName = "Rings"; float UIMin = 1; float UIMax = 100; > = 50; // In a distance of 1.

static const float pi = 3.14159265;

// With no vertex shader named, the standard one supplies the texture coordinates.
float4 PS(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target
{
    float d = distance(uv, 0.5);
    float grey = 0.5 + 0.5 * cos(2 * pi * ringCount * d - 5 * time);

    // Rings under two pixels apart would show as false patterns, so they fade to their mean.
    float ringsPerPixel = ringCount * length(float2(ddx(d), ddy(d)));
    grey = lerp(grey, 0.5, smoothstep(0.3, 0.5, ringsPerPixel));
    return float4(grey, grey, grey, 1);
}
