// Every pass draws one triangle over the screen, which starts as (0.5, 0.5, 0.5, 1) at depth 1.
float4 tint < string UIName = "Tint"; > = {0.25, 0.5, 1, 0.25};

float4 VS(uint i : SV_VertexID, uniform float depth = 0.5, uniform bool backwards = false) : SV_Position
{
    float2 corner = float2(i & 1, i >> 1) * 4;
    return float4((backwards ? corner.yx : corner) * float2(1, -1) + float2(-1, 1), depth, 1);
}

float4 PS(uniform float4 color) : SV_Target { return color; }

VertexShader middle = CompileShader(vs_5_0, VS());
PixelShader tinted = CompileShader(ps_5_0, PS(tint));

BlendState Add { BlendEnable[0] = TRUE; SrcBlend = BLEND_FACTOR; DestBlend = ONE; RenderTargetWriteMask[0] = 0x3; };
DepthStencilState Farther { DepthFunc = GREATER; };
DepthStencilState Mark { DepthEnable = FALSE; StencilEnable = TRUE; FrontFaceStencilPass = REPLACE; };
DepthStencilState Marked { DepthEnable = FALSE; StencilEnable = TRUE; FrontFaceStencilFunc = EQUAL; };
RasterizerState BothSides { CullMode = NONE; };

#define COLOR_PASS(value) SetPixelShader(CompileShader(ps_4_0, PS(value)))

technique11 Plain { pass { SetVertexShader(middle); SetGeometryShader(NULL); SetPixelShader(tinted); } }

technique10 Blended
{
    pass { SetVertexShader(middle); COLOR_PASS(tint * 2); SetBlendState(Add, float4(1, 2, 3, 4) / 4, 0xFFFFFFFF); }
}

fxgroup Tests
{
    technique11 Depth
    {
        pass { SetVertexShader(middle); COLOR_PASS(1); }
        pass { SetVertexShader(CompileShader(vs_5_0, VS(0.75))); COLOR_PASS(2); SetDepthStencilState(Farther, 0); }
        pass { SetVertexShader(middle); COLOR_PASS(3); }
    }

    technique11 Stencil
    {
        pass { SetVertexShader(middle); COLOR_PASS(1); SetDepthStencilState(Mark, 7); }
        pass { COLOR_PASS(2); SetDepthStencilState(Marked, 7); }
        pass { COLOR_PASS(3); SetDepthStencilState(Marked, 6); }
    }

    technique11 Culling
    {
        pass { SetVertexShader(CompileShader(vs_5_0, VS(0.5, true))); COLOR_PASS(1); SetRasterizerState(BothSides); }
        pass { SetVertexShader(CompileShader(vs_5_0, VS(0.25, true))); COLOR_PASS(2); SetRasterizerState(NULL); }
    }
}

technique Old
{
    pass
    {
        AlphaBlendEnable = true;
        SrcBlend = SrcAlpha;
        DestBlend = InvSrcAlpha;
        VertexShader = compile vs_3_0 VS();
        PixelShader = compile ps_3_0 PS(tint);
    }
}

technique Spoiled { pass { PixelShader = asm { ps_1_1 mov r0, v0 }; } }
