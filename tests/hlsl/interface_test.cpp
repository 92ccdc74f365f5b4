#include "base/text.hpp"
#include "hlsl/build.hpp"

#include <cstring>

/// What a host sees of a shader: layouts, registers, signatures, entry points and techniques.
namespace fxlab::test {
namespace {

template <class Range, class Spell>
std::string list(const Range& items, const Spell& spell) {
    std::vector<std::string> parts;
    parts.reserve(items.size());
    for (const auto& item : items)
        parts.push_back(spell(item));
    return join(parts, " ");
}

std::string layoutOf(const ConstantBuffer& buffer) {
    const auto spell = [](const Variable& v) {
        return fmt::format("{}@{}+{}", v.name, v.offset, v.size);
    };
    return fmt::format("{} = {}", list(buffer.variables, spell), buffer.size);
}

template <class Item>
std::string slotsOf(const std::vector<Item>& items) {
    return list(items, [](const Item& item) { return fmt::format("{}:{}", item.name, item.slot); });
}

std::string locationsOf(const std::vector<SignatureElement>& elements) {
    return list(elements, [](const SignatureElement& e) {
        return fmt::format("{}{}:{}", e.semantic, e.index,
                           e.location ? std::to_string(*e.location) : "-");
    });
}

std::string namesOf(const std::vector<hlsl::EntryPoint>& entries) {
    return list(entries,
                [](const auto& entry) { return entry.name + ":" + stageCode(entry.stage); });
}

TEST(Layout, FollowsTheRulesOfRegisters) {
    const std::pair<const char*, const char*> cases[] = {
        {"float2 a; float3 b; float c; bool d;", "a@0+8 b@16+12 c@28+4 d@32+4 = 48"},
        {"float a[2]; float b;", "a@0+20 b@20+4 = 32"},
        {"float a; struct { float2 v; } s; float b;", "a@0+4 s@16+8 b@24+4 = 32"},
        {"float3x2 a; float b; row_major float3x2 c; float d;",
         "a@0+28 b@28+4 c@32+40 d@72+4 = 80"},
        {"typedef row_major float2x4 Wide; Wide a; float2x4 b;", "a@0+32 b@32+56 = 96"},
        {"#pragma pack_matrix(row_major)\nfloat2x4 a; column_major float2x4 b;",
         "a@0+32 b@32+56 = 96"},
        {"float a; double b; double2 c;", "a@0+4 b@8+8 c@16+16 = 32"},
        {"float a; float2 b : register(c2);", "a@40+4 b@32+8 = 48"},
        {"cbuffer C { float a : packoffset(c1.z); float2 b : packoffset(c0.y); }",
         "a@24+4 b@4+8 = 32"},
        {"cbuffer C { float a; static float s = 1; Texture2D t; float b; }", "a@0+4 b@4+4 = 16"},
    };
    for (const auto& [text, layout] : cases)
        EXPECT_EQ(layoutOf(hlsl::constantBuffersOf(*Build().parse(text)).at(0)), layout) << text;
}

TEST(Layout, KeepsDefaultsAnnotationsAndUse) {
    const CompiledStage stage = Build().pixel(
        "float2x2 m : WORLD < string UIName = \"M\"; float2 UIMax = {4, 1.0 / 2}; > = {1, 2, 3, 4};"
        "struct L { float a, b; }; L lights[3]; float idle;" +
        mainWith("float dead = idle; return m._12 + lights[p.x].b;"));
    const ConstantBuffer& globals = stage.constantBuffers.at(0);
    std::array<float, 6> words{};
    std::memcpy(words.data(), globals.defaults.data(), sizeof words);
    EXPECT_EQ(words, (std::array<float, 6>{1, 3, 0, 0, 2, 4}));
    const std::vector<Variable>& variables = globals.variables;
    EXPECT_EQ(variables[0].semantic, "WORLD");
    EXPECT_EQ(std::get<std::vector<double>>(variables[0].annotations.at(1).value),
              (std::vector{4.0, 0.5}));
    EXPECT_EQ(variables[1].typeName, "L[3]");
    EXPECT_TRUE(variables[0].used && variables[1].members[1].used);
    EXPECT_FALSE(variables[1].members[0].used || variables[2].used);
}

TEST(Registers, AreAllocatedInFxcsOrder) {
    const std::string text =
        "cbuffer Idle { float i; } cbuffer A { float a; } cbuffer Kept : register(cb1) { float k; }"
        "float loose; Texture2D idle; Texture2D maps[3]; Texture2D kept : register(t1); Texture2D "
        "one;"
        "Texture2D own : register(t7) : register(ps, t9); StructuredBuffer<float3> points; "
        "RWBuffer<float> sink;"
        "float4 main(uniform float u) : SV_Target { sink[0] = points[0].x;"
        "return a + loose + u + maps[1].Load(0) + one.Load(0) + own.Load(0); }";
    const CompiledStage stage = Build().pixel(text);
    EXPECT_EQ(slotsOf(stage.constantBuffers), "A:3 $Globals:0 $Params:2");
    EXPECT_EQ(slotsOf(stage.resources), "maps[1]:3 one:0 own:9 points:4 sink:1");
    EXPECT_EQ(stage.resources[3].stride, 12);
    EXPECT_EQ(slotsOf(hlsl::constantBuffersOf(*Build().parse(text))),
              "$Globals:0 Idle:2 A:3 Kept:1");
}

constexpr const char* stages = R"(
    float scale; Texture2D heights;
    struct V { float4 p : SV_Position; float2 uv : TEXCOORD0; float h : HEIGHT; float3 n : NORMAL; };
    V VS(float4 p : POSITION, float2 uv : TEXCOORD0, float3 n : NORMAL, uint id : SV_VertexID) {
        V v = {p, uv, heights.Load(int3(uv, 0)).x, n * scale};
        return v;
    }
    float4 All(V v) : SV_Target { return v.uv.x + v.h + v.n.x; }
    float4 Normal(float3 n : normal) : SV_Target { return n.x * scale; }
    float4 Tangent(V v, float3 t : TANGENT) : SV_Target { return t.x; }
    float4 Idle(V v, float3 t : TANGENT) : SV_Target { clip(v.h); return 0; })";

std::vector<CompiledStage> linkWith(Build& build, const char* pixel) {
    return build.link(stages, {{"VS", Stage::Vertex}, {pixel, Stage::Pixel}},
                      {.complete = true, .firstBinding = 2});
}

TEST(Linking, GoesBySemanticAndLeavesOutWhatNothingReads) {
    Build build;
    EXPECT_EQ(locationsOf(linkWith(build, "All")[0].outputs),
              "SV_POSITION0:- TEXCOORD0:0 HEIGHT0:1 NORMAL0:2");
    EXPECT_EQ(build.warnings(), "");

    const auto pruned = linkWith(build, "Normal");
    EXPECT_EQ(locationsOf(pruned[0].inputs), "POSITION0:0 TEXCOORD0:- NORMAL0:2 SV_VERTEXID0:-");
    EXPECT_EQ(locationsOf(pruned[0].outputs), "SV_POSITION0:- TEXCOORD0:- HEIGHT0:- NORMAL0:0");
    EXPECT_EQ(locationsOf(pruned[1].inputs), "NORMAL0:0");
    EXPECT_TRUE(pruned[0].resources.empty());
    EXPECT_EQ(pruned[0].constantBuffers.at(0).binding, 2);
    EXPECT_EQ(pruned[1].constantBuffers.at(0).binding, 3);
    EXPECT_TRUE(contains(build.warnings(), "Direct3D 11 needs the same order"));
    EXPECT_EQ(pruned[0].spirv, linkWith(build, "Normal")[0].spirv);
}

TEST(Linking, NamesBothShadersWhenAnInputIsMissing) {
    Build build;
    EXPECT_TRUE(contains(errorOf([&] { linkWith(build, "Tangent"); }),
                         "the pixel shader 'Tangent' takes TANGENT0, but the vertex shader 'VS'"));
    EXPECT_TRUE(linkWith(build, "Idle")[1].discards);
    EXPECT_TRUE(contains(build.warnings(), "warning: the pixel shader 'Idle' takes TANGENT0"));
}

TEST(EntryPoints, AreFoundBySemanticsAttributesAndNames) {
    const std::array<const char*, 3> cases[] = {
        {"a.hlsl", stages, "VS:vs All:ps Normal:ps Tangent:ps Idle:ps"},
        {"a.hlsl",
         "float3 shade(float3 n) { return n; } struct S { float4 p : POSITION; }; S zero() { "
         "return (S)0; }",
         ""},
        {"a.hlsl",
         "[numthreads(1, 1, 1)] void Go() {} float4 Old(float2 uv : TEXCOORD) : COLOR { return 0; "
         "}",
         "Go:cs Old:ps"},
        {"patch_vs.hlsl", "float4 main(float4 c : COLOR) : COLOR { return c; }", "main:vs"},
        {"Depth.ps", "void Cut(float a : ALPHA) { clip(a); }", "Cut:ps"},
        {"a.fx",
         "float4 P(uniform int n) : SV_Target { return n; } float4 Spare() : SV_Target { return 0; "
         "}"
         "PixelShader a[3] = {compile ps_3_0 P(1), compile ps_3_0 P(2), compile ps_3_0 P(1)};",
         "P:ps P:ps"},
    };
    for (const auto& [name, text, expected] : cases)
        EXPECT_EQ(namesOf(hlsl::findEntryPoints(*Build().parse(text, name))), expected) << text;
}

constexpr const char* effect = R"(
    float4 V() : SV_Position { return 0; }
    float4 P(uniform bool lit = true) : SV_Target { return lit; }
    [maxvertexcount(1)] void G(point float4 p[1] : SV_Position, inout PointStream<float4> s : SV_Position) {}
    int chosen = 1;
    PixelShader shaders[2] = {NULL, CompileShader(ps_5_0, P(false))};
    BlendState Mix { BlendEnable[1] = TRUE; SrcBlend = SRC_ALPHA; DestBlend = 6; RenderTargetWriteMask[0] = RED | BLUE; };
    DepthStencilState Mark { DepthWriteMask = ZERO; DepthFunc = Less_Equal; StencilEnable = true; BackFaceStencilPass = INCR_SAT; };
    RasterizerState Wire { FillMode = Wireframe; CullMode = None; DepthBias = 10 * 2; };
    fxgroup Scene { technique11 Two {
        pass A { SetVertexShader(CompileShader(vs_5_0, V())); SetPixelShader(shaders[chosen]);
                 SetBlendState(Mix, float4(0, 0.5, 1, 1), 0xF0); SetDepthStencilState(Mark, 3); SetRasterizerState(Wire); }
        pass B { SetPixelShader(NULL); SetRasterizerState(NULL); } } }
    technique Old { pass { VertexShader = compile vs_2_0 V(); PixelShader = compile ps_2_0 P();
                           AlphaBlendEnable = true; DestBlend = InvSrcColor; ZEnable = false; CullMode = CW; } }
    technique11 Stream { pass { SetGeometryShader(ConstructGSWithSO(CompileShader(gs_5_0, G()), "SV_Position.xyzw")); } }
    technique Assembled { pass { PixelShader = asm { ps_1_1 mov r0, v0 }; } }
    technique11 Six { pass { SetPixelShader(CompileShader(ps_6_0, P())); } })";

TEST(Effects, GivePassesTheirShadersAndStates) {
    const auto module = Build().parse(effect);
    const hlsl::Technique& two = hlsl::techniquesOf(*module).at(0);
    EXPECT_EQ(two.name, "Scene.Two");
    const hlsl::EffectPass& a = two.passes.at(0);
    EXPECT_EQ(namesOf(a.stages), "V:vs P:ps");
    BlendState blend{.constant = {0, 0.5, 1, 1}, .sampleMask = 0xF0};
    blend.targets.fill({.source = BlendFactor::SrcAlpha, .destination = BlendFactor::InvSrcAlpha});
    blend.targets[0].writeMask = 5;
    blend.targets[1].enable = true;
    EXPECT_EQ(a.blend, blend);
    EXPECT_EQ(a.depth, (DepthState{true, false, Compare::LessEqual}));
    EXPECT_EQ(a.stencil,
              (StencilState{.enable = true, .reference = 3, .back = {.pass = StencilOp::IncrSat}}));
    EXPECT_EQ(a.raster,
              (RasterState{.fill = Fill::Wireframe, .cull = Cull::None, .depthBias = 20}));

    const hlsl::EffectPass& b = two.passes.at(1);
    EXPECT_EQ(namesOf(b.stages), "V:vs");
    EXPECT_EQ(b.raster, RasterState());
    EXPECT_EQ(b.blend, std::nullopt);

    const hlsl::EffectPass& old = hlsl::techniquesOf(*module).at(1).passes.at(0);
    const TargetBlend oldBlend{.enable = true,
                               .destination = BlendFactor::InvSrcColor,
                               .destinationAlpha = BlendFactor::InvSrcAlpha};
    EXPECT_EQ(old.blend.value_or(BlendState()).targets[0], oldBlend);
    EXPECT_EQ(old.depth, DepthState{false});
    EXPECT_EQ(old.raster, RasterState{.cull = Cull::Front});
}

TEST(Link, NoticesAColourFromAVertexShaderAndBitsOfAnotherType) {
    const std::string text = "float4 V(out uint n : N) : SV_Position { n = 1; return 0; }\n"
                             "float4 P(float n : N) : SV_Target { return n; }";
    Build build;
    build.link(text, {{"V", Stage::Vertex}, {"P", Stage::Pixel}});
    EXPECT_TRUE(contains(build.warnings(), "writes N0 as another type"));
    EXPECT_TRUE(contains(errorOf([&] {
                             build.link(text, {{"P", Stage::Vertex}});
                         }),
                         "only a pixel shader can write SV_Target"));
}

TEST(Effects, SpoilOnlyTheTechniqueThatCannotRun) {
    const auto module = Build().parse(effect);
    const std::array expected = {"", "", "stream output", "asm blocks", "shader model 6"};
    for (size_t i = 0; i < expected.size(); ++i) {
        const std::vector<Diagnostic>& errors = hlsl::techniquesOf(*module).at(i).errors;
        EXPECT_EQ(errors.empty(), i < 2);
        EXPECT_TRUE(contains(Error(errors).what(), expected[i]));
    }
}

TEST(Effects, ReadSamplerBlocks) {
    const std::vector<Resource> all = hlsl::resourcesOf(*Build().parse(R"(
        SamplerState plain;
        SamplerComparisonState shadow { Filter = COMPARISON_MIN_MAG_LINEAR_MIP_POINT; AddressV = BORDER;
                                        BorderColor = float4(1, 0, 0, 1); ComparisonFunc = GREATER; };
        SamplerState sharp { Filter = ANISOTROPIC; MaxAnisotropy = 4; MipLODBias = -1; };
        texture wood : DIFFUSE < string ResourceName = "wood.dds"; >;
        sampler2D old = sampler_state { Texture = <wood>; MagFilter = Point; AddressU = Mirror; };)"));
    using enum Address;
    EXPECT_EQ(all.at(0).samplerState, std::nullopt);
    EXPECT_EQ(all.at(1).samplerState, (SamplerState{.mip = Filter::Point,
                                                    .address = {Clamp, Border, Clamp},
                                                    .compare = Compare::Greater,
                                                    .border = {1, 0, 0, 1}}));
    EXPECT_EQ(all.at(2).samplerState, (SamplerState{.anisotropy = 4, .lodBias = -1}));
    EXPECT_EQ(all.at(3).samplerState,
              (SamplerState{.magnify = Filter::Point, .address = {Mirror, Wrap, Wrap}}));
    EXPECT_EQ(all[3].texture, "wood");
    EXPECT_EQ(all[3].annotations.at(0).name, "ResourceName");
}

} // namespace
} // namespace fxlab::test
