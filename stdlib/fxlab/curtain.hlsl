// A vertex stage for the standard material: cloth that hangs along X and waves in Z.
#include <fxlab/standard.hlsl>

cbuffer Curtain
{
    float curtainAmplitude < string UIName = "Curtain amplitude"; float UIMin = 0; float UIMax = 0.4; > = 0.1;
    float curtainFrequency < string UIName = "Curtain frequency"; float UIMin = 0; float UIMax = 12; > = 3;
    float curtainSpeed < string UIName = "Curtain speed"; float UIMin = 0; float UIMax = 8; > = 1.6;
    float curtainTop = 3; // The heights in the world of the rail, where it is still, and of the hem.
    float curtainHem = 0;
    float time;
};

Pixel Wave(Vertex vertex)
{
    Pixel pixel = VS(vertex);
    float drop = curtainTop - curtainHem;
    float loose = saturate((curtainTop - pixel.position.y) / drop);
    float phase = pixel.position.x * curtainFrequency + time * curtainSpeed;
    pixel.position.z += curtainAmplitude * loose * sin(phase);
    pixel.clipPosition = mul(float4(pixel.position, 1), viewProjection);

    // The slopes of that shift along x and y shear the tangent, and the normal the opposite way.
    float2 slope = curtainAmplitude * float2(loose * curtainFrequency * cos(phase), -sin(phase) / drop);
    pixel.tangent.z += dot(slope, pixel.tangent.xy);
    pixel.normal.xy -= slope * pixel.normal.z;
    return pixel;
}
