// A flat grid of 2-D vertices, raised into rings by the vertex shader.

cbuffer Constants : register(b0)
{
    float4x4 worldViewProjection : packoffset(c0);
    float time : packoffset(c5.y); // Byte 84. Left to itself, it would follow the matrix at 64.
    float start : packoffset(c5.z);
};

struct Pixel
{
    float4 position : SV_Position;
    float2 place : TEXCOORD0;
};

// The rings crowd together and spread out again as sin T swings.
float phaseAt(float2 place)
{
    float T = start + time;
    return 15 * length(place) * sin(T);
}

Pixel VS(float2 place : POSITION)
{
    float height = 0.1 * sin(phaseAt(place));

    Pixel output;
    output.position = mul(float4(place.x, height, place.y, 1), worldViewProjection);
    output.place = place;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    float grey = 0.5 - 0.5 * cos(phaseAt(input.place));
    return float4(grey, grey, grey, 1);
}
