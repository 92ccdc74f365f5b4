// The sky behind everything, and the beam of the lighthouse in the air.
#include "island.hlsli"
#include <fxlab/sky.hlsli>

float4 Sky(float4 position : SV_Position, float3 ray : RAY) : SV_Target
{
    ray = normalize(ray);
    return float4(skyAt(ray) + sunDisc(ray), 1);
}

float4x4 viewProjection;
float3 eyePosition;
SceneLight beam;
float beamLength = 48;

struct BeamPixel
{
    float4 clipPosition : SV_Position;
    float2 place : PLACE; // Across and along, as shares of the whole.
};

// One triangle from the lamp, turned about the beam's axis to face the camera.
BeamPixel BeamVS(uint corner : SV_VertexID)
{
    float3 side = cross(beam.direction, eyePosition - beam.position);
    side *= rsqrt(max(dot(side, side), 1e-6)) * tan(acos(beam.cosCutoff));
    BeamPixel pixel;
    pixel.place = corner == 0 ? 0 : float2(corner * 2.0 - 3, 1);
    float3 position = beam.position + beamLength * (side * pixel.place.x + beam.direction * pixel.place.y);
    pixel.clipPosition = mul(float4(position, 1), viewProjection);
    return pixel;
}

float4 BeamPS(BeamPixel pixel) : SV_Target
{
    float along = max(pixel.place.y, 1e-3);
    float core = smoothstep(1, 0, abs(pixel.place.x) / along);
    return float4(beam.color, core * core * (1 - along) * (1 - along) * 0.004 / (along + 0.06));
}
