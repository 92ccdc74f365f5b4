// Four ways to put a colour on top of another. Each technique draws alike, with its own state block:
//     result = source * SrcBlend + destination * DestBlend

BlendState Add
{
    BlendEnable[0] = TRUE;
    SrcBlend = SRC_ALPHA;
    DestBlend = ONE;
};

BlendState Multiply
{
    BlendEnable[0] = TRUE;
    SrcBlend = ZERO;
    DestBlend = SRC_COLOR;
};

BlendState Multiply2x
{
    BlendEnable[0] = TRUE;
    SrcBlend = DEST_COLOR;
    DestBlend = SRC_COLOR;
};

BlendState Alpha
{
    BlendEnable[0] = TRUE;
    SrcBlend = SRC_ALPHA;
    DestBlend = INV_SRC_ALPHA;
};

// The triangles lie in one plane, so a depth test would hide the second where they overlap.
DepthStencilState NoDepth
{
    DepthEnable = FALSE;
};

float4x4 worldViewProjection;

struct Pixel
{
    float4 position : SV_Position;
    float4 color : COLOR;
};

Pixel VS(float4 position : POSITION, float4 color : COLOR)
{
    Pixel output;
    output.position = mul(position, worldViewProjection);
    output.color = color;
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    return input.color;
}

#define TECHNIQUE(name, state)                                    \
    technique11 name                                              \
    {                                                             \
        pass                                                      \
        {                                                         \
            SetVertexShader(CompileShader(vs_5_0, VS()));         \
            SetPixelShader(CompileShader(ps_5_0, PS()));          \
            SetBlendState(state, float4(0, 0, 0, 0), 0xFFFFFFFF); \
            SetDepthStencilState(NoDepth, 0);                     \
        }                                                         \
    }

TECHNIQUE(DrawAdd, Add)
TECHNIQUE(DrawMultiply, Multiply)
TECHNIQUE(DrawMultiply2x, Multiply2x)
TECHNIQUE(DrawAlpha, Alpha)
