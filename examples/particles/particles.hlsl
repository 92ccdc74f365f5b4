// A fountain of sparks. A compute shader moves them in a buffer, and a geometry shader draws each
// as a quad that faces the camera.
#include <fxlab/patterns.hlsli>

float4x4 viewProjection;
float3 eyePosition;
float deltaTime;

float launchSpeed < string UIName = "Speed"; float UIMin = 3; float UIMax = 10; > = 7;
float spread < string UIName = "Spread"; float UIMin = 0.05; float UIMax = 1; > = 0.3;
float gravity < string UIName = "Gravity"; float UIMin = 4; float UIMax = 20; > = 9.8;
float bounce < string UIName = "Bounce"; float UIMin = 0; float UIMax = 0.9; > = 0.4;
float size < string UIName = "Size"; float UIMin = 0.008; float UIMax = 0.05; > = 0.014;

static const float lifetime = 2.5;

struct Particle
{
    float3 position;
    float age;
    float3 velocity;
};

RWStructuredBuffer<Particle> moving;
StructuredBuffer<Particle> particles; // The same buffer, for drawing.

Particle launch(uint i)
{
    float angle = 6.2831853 * cellRandom(int2(i, 0));
    float lean = spread * sqrt(cellRandom(int2(i, 1)));
    float speed = launchSpeed * (1 - spread * cellRandom(int2(i, 2)));
    Particle particle = { float3(0, 0, 0), 0, speed * float3(lean * cos(angle), 1, lean * sin(angle)) };
    return particle;
}

void advance(inout Particle particle, float dt)
{
    particle.position += particle.velocity * dt - float3(0, gravity * dt * dt / 2, 0);
    particle.velocity.y -= gravity * dt;
    particle.age += dt;
    if (particle.position.y < 0)
    {
        particle.position.y *= -bounce;
        particle.velocity.y *= -bounce;
    }
}

// Runs once. Each particle is flown to an age of its own, so the fountain is full from the start.
[numthreads(64, 1, 1)]
void Start(uint i : SV_DispatchThreadID)
{
    Particle particle = launch(i);
    for (int step = 0; step < 50; ++step)
        advance(particle, lifetime * frac(0.618034 * i) / 50);
    moving[i] = particle;
}

// Runs in each frame, with a thread for each particle.
[numthreads(64, 1, 1)]
void Move(uint i : SV_DispatchThreadID)
{
    Particle particle = moving[i];
    float dt = min(deltaTime, 0.1);
    if (particle.age + dt > lifetime)
    {
        dt += particle.age - lifetime; // The part of the step that belongs to its next life.
        particle = launch(i);
    }
    advance(particle, dt);
    moving[i] = particle;
}

struct Index
{
    uint value : INDEX;
};

struct Pixel
{
    float4 position : SV_Position;
    float2 offset : OFFSET;
    float3 color : COLOR;
};

// There is no vertex buffer: a vertex is only a number.
Index VS(uint i : SV_VertexID)
{
    Index index = { i };
    return index;
}

[maxvertexcount(4)]
void GS(point Index index[1], inout TriangleStream<Pixel> stream)
{
    Particle particle = particles[index[0].value];

    // Both axes lie across the line of sight. One follows the motion, and grows with the speed.
    float3 sight = normalize(particle.position - eyePosition);
    float3 across = normalize(cross(particle.velocity, sight));
    float3 along = cross(sight, across) * (1 + 1.2 * length(particle.velocity));

    // As a spark cools, blue fades first, and red last. A larger one spreads its light more thinly.
    Pixel corner;
    corner.color = pow(saturate(1 - particle.age / lifetime), float3(0.5, 1.5, 4)) * float3(0.9, 0.6, 0.35);
    corner.color *= 0.014 / size;
    [unroll] for (int i = 0; i < 4; ++i)
    {
        corner.offset = float2(i & 1, i >> 1) * 2 - 1;
        float3 position = particle.position + size * (corner.offset.x * across + corner.offset.y * along);
        corner.position = mul(float4(position, 1), viewProjection);
        stream.Append(corner);
    }
}

float4 PS(Pixel input) : SV_Target
{
    float glow = saturate(1 - dot(input.offset, input.offset));
    return float4(input.color, glow * glow);
}
