// One triangle marks the stencil buffer. Two others are then drawn only where the mark allows.

DepthStencilState WriteMark
{
    DepthEnable = FALSE;
    StencilEnable = TRUE;
    FrontFaceStencilFunc = ALWAYS;
    FrontFaceStencilPass = REPLACE;
};

DepthStencilState InsideMark
{
    DepthEnable = FALSE;
    StencilEnable = TRUE;
    FrontFaceStencilFunc = EQUAL;
};

DepthStencilState OutsideMark
{
    DepthEnable = FALSE;
    StencilEnable = TRUE;
    FrontFaceStencilFunc = NOT_EQUAL;
};

BlendState NoColor
{
    RenderTargetWriteMask[0] = 0;
};

BlendState Opaque
{
    BlendEnable[0] = FALSE;
};

BlendState Add
{
    BlendEnable[0] = TRUE;
    SrcBlend = SRC_ALPHA;
    DestBlend = ONE;
};

float4x4 worldViewProjection;

struct Pixel
{
    float4 position : SV_Position;
    float4 color : COLOR;
};

Pixel VS(float4 position : POSITION, float4 color : COLOR)
{
    Pixel output = { mul(position, worldViewProjection), color };
    return output;
}

float4 PS(Pixel input) : SV_Target
{
    return input.color;
}

// The 1 is the stencil reference: what REPLACE writes, and what EQUAL compares with.
#define PASS(blend, stencil)                                  \
    pass                                                      \
    {                                                         \
        SetVertexShader(CompileShader(vs_5_0, VS()));         \
        SetPixelShader(CompileShader(ps_5_0, PS()));          \
        SetBlendState(blend, float4(0, 0, 0, 0), 0xFFFFFFFF); \
        SetDepthStencilState(stencil, 1);                     \
    }

technique11 Mark
{
    PASS(NoColor, WriteMark)
}

technique11 CutOut
{
    PASS(Opaque, OutsideMark)
}

technique11 BlendInside
{
    PASS(Add, InsideMark)
    PASS(Opaque, OutsideMark)
}
