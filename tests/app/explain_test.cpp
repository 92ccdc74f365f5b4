#include "explaining.hpp"

#include <cmath>

namespace fxlab::test {
namespace {

using Settings = std::vector<std::string>;

class Causes : public Explaining {
protected:
    /// Of the last draw, which must be empty.
    DrawReport expectCause(Cause cause, std::string_view words) {
        DrawReport draw = explain().back();
        EXPECT_EQ(draw.pixels, 0U);
        EXPECT_STREQ(draw.cause ? causeName(*draw.cause) : "none", causeName(cause));
        EXPECT_TRUE(contains(textOf(draw), words));
        return draw;
    }

    /// The first remedy is these settings, and the scene with them writes what the trial did.
    void expectRemedy(const DrawReport& draw, const Settings& settings) {
        ASSERT_FALSE(draw.remedies.empty()) << textOf(draw);
        EXPECT_EQ(draw.remedies.front().settings, settings);
        Settings all = settings;
        all.emplace_back("output.size=32");
        open({folder / "scene.toml"}, all);
        const DrawReport mended = explain().back();
        EXPECT_GT(mended.pixels, 0U);
        EXPECT_EQ(mended.pixels, draw.remedies.front().pixels);
        EXPECT_FALSE(mended.isAmiss()) << textOf(mended);
    }

    /// A cube in front of a camera, and a vertex shader that returns `position`.
    void showCube(const std::string& declarations, const std::string& position) {
        show(declarations + "\nfloat4 Place(float4 p : POSITION) : SV_Position { return " +
                 position + "; }",
             "[camera.main]\nposition = [3, 4, -9]\ntarget = [1, 0, 0]\n" +
                 mesh("a", "shape = 'cube'", "vertex = 'a.hlsl:Place'"));
    }
};

TEST_F(Causes, ADrawThatWritesHasNone) {
    show("", band("half", "", 0.5F, 0, 1));
    const DrawReport draw = explain().at(0);
    EXPECT_EQ(draw.pixels, 16U * 32);
    EXPECT_FALSE(draw.isAmiss());
    EXPECT_EQ(draw.primitives.value_or(PrimitiveCounts{}).rasterized, 2U);

    show("", band("half", "", 0.5F, 0, 1), {"output.samples=4"});
    EXPECT_EQ(explain().at(0).pixels, 16U * 32);
}

TEST_F(Causes, TessellationFactor) {
    show("#define FACTOR factor\n" + std::string(tessellationShaders), band("a", tessellationKeys));
    expectRemedy(expectCause(Cause::TessellationFactor, "All of its 2 patches are dropped"),
                 {"values.factor=8"});
}

TEST_F(Causes, NothingEmitted) {
    show(geometryShader, band("a", "geometry = 'a.hlsl:GS'"));
    expectRemedy(expectCause(Cause::NothingEmitted, "emitted no whole triangle"),
                 {"values.copies=1"});
    show("float4 Id(uint i : SV_VertexID) : SV_Position { return i; }",
         mesh("a", "vertices = 2", "vertex = 'a.hlsl:Id'"));
    expectCause(Cause::NothingEmitted, "too few vertices");
}

TEST_F(Causes, NotFinite) {
    showCube("float4x4 worldViewProjection; float size;",
             "mul(float4(p.xyz / size, 1), worldViewProjection)");
    expectRemedy(expectCause(Cause::NotFinite, "Nothing sets 'size'"), {"values.size=1"});
}

TEST_F(Causes, OutsideView) {
    show("", band("a", "", 0.5F, 2, 3));
    expectCause(Cause::OutsideView, "to the right of the view");
    show("", band("a", "", 1.5F));
    expectCause(Cause::OutsideView, "past the far plane");
    // No one plane has all three corners beyond it.
    show("", mesh("a", "positions = [[0.5, 3, 0.5], [3, 3, 0.5], [3, 0.5, 0.5]]"));
    expectCause(Cause::OutsideView, "Its one triangle is outside");
    show("void Cut(float4 p : POSITION, out float4 o : SV_Position, out float d : SV_ClipDistance)"
         "{ o = p; d = -1; }",
         band("a", "vertex = 'a.hlsl:Cut'"));
    expectCause(Cause::OutsideView, "SV_ClipDistance");
}

TEST_F(Causes, AnObjectThatCullingWouldSkipIsStillExplained) {
    show("",
         "[camera.main]\nposition = [0, 0, 9]\ntarget = [0, 0, 20]\n[object.a]\nshadows = false",
         {"output.tonemap=none"});
    EXPECT_TRUE(expectCause(Cause::OutsideView, "behind the camera").objectOutOfView);
}

TEST_F(Causes, BackFacing) {
    show("", band("a", "", 0.5F, 1, -1));
    expectRemedy(expectCause(Cause::BackFacing, "run counter-clockwise"),
                 {"material.a.front=counter_clockwise"});
    // Every second triangle of a strip is turned.
    show("", mesh("a", "positions = [[-1, -1], [-1, 1], [1, -1], [1, 1]]",
                  "topology = 'triangle_strip'\ncull = 'front'"));
    expectCause(Cause::BackFacing, "All of its 2 triangles are culled as front faces");
}

TEST_F(Causes, ZeroArea) {
    show("", band("a", "", 0.5F, 0.25F, 0.25F));
    expectCause(Cause::ZeroArea, "without area");
    // The centres of pixels are at odd multiples of 1/32.
    show("", band("a", "", 0.5F, 0, 0.01F));
    expectCause(Cause::ZeroArea, "too small or too thin");
}

TEST_F(Causes, Discarded) {
    show("float alpha; float4 Cut() : SV_Target { clip(alpha - 0.5); return 1; }",
         band("a", "pixel = 'a.hlsl:Cut'"));
    expectRemedy(expectCause(Cause::Discarded, "All of its 1,024 fragments"), {"values.alpha=1"});
}

TEST_F(Causes, Depth) {
    const std::string inOrder = "[[pass]]\ndraw = ['wall', 'a']\n";
    show("float4 Ball(float4 p : POSITION) : SV_Position { return float4(p.xy / 2, 0.75, 1); }",
         inOrder + band("wall") + mesh("a", "shape = 'sphere'", "vertex = 'a.hlsl:Ball'"));
    EXPECT_TRUE(expectCause(Cause::Depth, "behind what was drawn before").remedies.empty());
    show("", band("a", "", 1));
    expectRemedy(expectCause(Cause::Depth, "depth test"), {"material.a.depth.compare=less_equal"});
}

TEST_F(Causes, StencilIsBlamedForTheLargerShare) {
    // The wall marks the left quarter, where the depth test then fails.
    show("", "[[pass]]\ndraw = ['wall', 'a']\n" +
                 band("wall", "stencil = { pass = 'replace', reference = 1 }", 0.25F, -1, -0.5F) +
                 band("a", "stencil = { compare = 'equal', reference = 1 }"));
    const FragmentCounts lost =
        expectCause(Cause::Stencil, "768 of its 1,024").fragments.value_or(FragmentCounts{});
    EXPECT_EQ(lost.failedDepth, 256U);
}

TEST_F(Causes, TheWrongMulOrderIsToldFromAnUnsetMatrix) {
    showCube("float4x4 worldViewProjection;", "mul(worldViewProjection, p)");
    expectRemedy(explain().back(), {"material.a.matrices=column-vector"});

    showCube("float4x4 world, view, projection;", "mul(mul(view, mul(p, world)), projection)");
    expectRemedy(explain().back(), {"values.view=@viewTranspose"});

    showCube("float4x4 world, toScreen;", "mul(mul(p, world), toScreen)");
    expectRemedy(expectCause(Cause::ZeroArea, "matrix of zeros"),
                 {"values.toScreen=@viewProjection"});
}

TEST_F(Causes, AMulThatIsLeftOutIsNamed) {
    showCube("float4x4 worldViewProjection;", "mul(p, worldViewProjection)");
    EXPECT_FALSE(explain().back().unprojected);
    showCube("float4x4 view;", "mul(p, view)");
    EXPECT_TRUE(expectCause(Cause::OutsideView, "not what a projection gives").remedies.empty());
}

TEST_F(Causes, AValueThatEndsNanIsAdvised) {
    show("float gap; float4 Ratio() : SV_Target { return float4(1, gap / (gap + gap), 0, 1); }",
         band("a", "pixel = 'a.hlsl:Ratio'"));
    expectRemedy(explain().back(), {"values.gap=1"});
}

TEST_F(Causes, PositionsWithNoW) {
    showCube("float4x4 worldViewProjection;", "mul(float4(p.xyz, 0), worldViewProjection)");
    EXPECT_TRUE(contains(textOf(explain().back()), "use float4(position, 1)"));
}

TEST_F(Causes, OnlyTheValuesThatAreNeededAreAdvised) {
    show("float a, b, c; float4 Dark() : SV_Target { return a * b * (1 + c); }",
         band("a", "pixel = 'a.hlsl:Dark'"));
    const DrawReport draw = explain().back();
    EXPECT_TRUE(draw.black);
    expectRemedy(draw, {"values.a=1", "values.b=1"});
}

TEST_F(Explaining, CountsThePrimitivesOfEachStage) {
    // Patch 0 is dropped. A factor of 2 cuts the other into 6 triangles.
    show("#define FACTOR 2 * id\n" + std::string(tessellationShaders) + geometryShader,
         band("a", tessellationKeys + std::string("geometry = 'a.hlsl:GS'\nvalues.copies = 3")));
    const DrawReport draw = explain().at(0);
    const PrimitiveCounts counts = draw.primitives.value_or(PrimitiveCounts{});
    EXPECT_EQ(counts.assembled, 2U);
    EXPECT_EQ(counts.patchesKept, 1U);
    EXPECT_EQ(counts.tessellated, 6U);
    EXPECT_EQ(counts.emitted, 18U);
    EXPECT_EQ(counts.rasterized, 18U);
    EXPECT_FALSE(counts.estimated);
}

TEST_F(Explaining, CountsTheTrianglesOfManyPatches) {
    show("#define FACTOR 2\n" + std::string(tessellationShaders),
         "[[pass]]\ndraw = ['a', 'plain']\n" +
             mesh("a", "shape = 'quad', cells = 10", tessellationKeys) + band("plain"));
    const PrimitiveCounts counts = explain().at(0).primitives.value_or(PrimitiveCounts{});
    EXPECT_EQ(counts.patchesKept, 200U);
    EXPECT_EQ(counts.tessellated, 200U * 6);
}

TEST_F(Explaining, ReportsVariablesAsTheFrameHasThem) {
    show("struct L { float3 color; int kind; }; L lamps[2]; float time;\n"
         "float4 Lit() : SV_Target { return lamps[1].color.x + lamps[0].kind + time; }",
         band("a", "pixel = 'a.hlsl:Lit'\nvalues.lamps = [{}, { color = 0.1 }]"));
    const FrameReport report = explainFrame(player, player.advanceTo(2.5));
    Settings lines;
    for (const VariableReport& variable : report.draws.at(0).variables)
        lines.push_back(fmt::format("{} {} {}", variable.name, toToml(variable.value),
                                    sourceName(variable.source)));
    EXPECT_EQ(lines, (Settings{"lamps[].color [[0.0, 0.0, 0.0], [0.1, 0.1, 0.1]] scene",
                               "lamps[].kind [0, 0] unset", "time 2.5 name"}));
}

TEST_F(Explaining, WorksForGlsl) {
    folder.write("a.vert", "#version 450\nlayout(location = 0) in vec4 position;\n"
                           "layout(location = 0) out float x;\n"
                           "void main() { gl_Position = position; x = position.x; }");
    folder.write("a.frag", "#version 450\nlayout(location = 0) in float x;\n"
                           "layout(location = 0) out vec4 c[1];\n"
                           "void main() { c[0] = vec4(sqrt(x)); }");
    const std::string keys = "vertex = 'a.vert'\npixel = 'a.frag'";
    show("", band("a", keys) + band("b", keys, 0.5F, 1, -1));
    const std::vector<DrawReport> draws = explain();
    EXPECT_EQ(draws.at(0).nanPixels, 512U);
    EXPECT_EQ(draws.at(1).cause, Cause::BackFacing);
    const auto history = historyOfPixel(player, player.advanceTo(0), {28, 30});
    EXPECT_NEAR(history.at(1).color.value_or(Vec4(0)).x, std::sqrt(28.5 / 16 - 1), 1e-3);
}

TEST_F(Explaining, LeavesWhatTheSceneKeeps) {
    show("RWStructuredBuffer<uint> count; [numthreads(1, 1, 1)] void CS() { count[0] += 1; }",
         "[buffer.count]\ncount = 1\n[target.sum]\nformat = 'rgba16f'\nkeep = true\n"
         "[material.tick]\ncompute = 'a.hlsl:CS'\nvalues.count = '@buffer.count'\n"
         "[[pass]]\ncompute = 'tick'\n[[pass]]\nto = 'sum'\n" +
             band("a", "blend = 'add'"));
    player.drawAt(1 / defaultFps);
    explainFrame(player, player.lastInput());
    historyOfPixel(player, player.lastInput(), {1, 1, "sum"});
    player.drawAt(2 / defaultFps);
    EXPECT_EQ(player.readTarget("sum", 0, {}).texel(1, 1).x, 3);
    EXPECT_EQ(player.readBuffer("count", {}).data()[0], std::byte{3});
}

using Warnings = Explaining;

TEST_F(Warnings, AHealthyPictureHasNone) {
    show("", band("a", "", 0.5F, 0, 1));
    EXPECT_EQ(warnings(), "");
    show("", band("a", "values.color = [0, 0, 1]"));
    EXPECT_EQ(warnings(), "") << "one colour, but drawn";
    show("", band("a", "values.color = 0", 0.25F, 0, 1) + band("b"), {"output.clear=0.5"});
    EXPECT_EQ(warnings(), "") << "black on white, both drawn";
}

TEST_F(Warnings, NameTheDrawOfAnEmptyOrBlackPicture) {
    show("", band("card", "", 0.5F, 1, -1), {"output.clear=0.5"});
    EXPECT_TRUE(contains(warnings(),
                         "scene.toml:1:9: warning: the picture is empty. 'card' wrote no pixels"));
    show("", band("coal", "values.color = 0"));
    EXPECT_TRUE(contains(warnings(), "the picture is all black. 'coal' wrote 1,024 pixels"));
    show("", band("coal", "values.color = 0", 0.5F, 0, 1), {"output.clear=0.5"});
    EXPECT_TRUE(contains(warnings(), "all that was drawn is black. 'coal' wrote 512 pixels"));
    show("", band("glass", "values.color = [1, 1, 1, 0]\nblend = 'alpha'"), {"output.clear=0.5"});
    EXPECT_TRUE(contains(warnings(), "Its alpha is 0 everywhere"));
    show("", band("a"), {"object.a.visible=false"});
    EXPECT_TRUE(contains(warnings(), "no pass draws a visible object"));
}

TEST_F(Warnings, FindNanThatAnEightBitTargetSwallowed) {
    const std::string shader = "float4 Root(float4 p : SV_Position) : SV_Target { return "
                               "float4(p.y / 32, sqrt(p.x - 4), 1, 1); }";
    show(shader, band("fine", "", 0.25F, 0, 1) + band("root", "pixel = 'a.hlsl:Root'"));
    const std::string text = warnings();
    EXPECT_TRUE(contains(text, "a shader gave NaN. 'root' wrote"));
    EXPECT_TRUE(contains(text, "NaN in 128 pixels"));
    EXPECT_FALSE(contains(text, "'fine'"));
    show(shader, band("root", "pixel = 'a.hlsl:Root'\nwrite = 'rb'"));
    EXPECT_EQ(warnings(), "") << "that channel is not written";
}

TEST_F(Warnings, FindNanFromAComputeShader) {
    show("RWTexture2D<float4> image; [numthreads(8, 8, 1)] void CS(uint2 id : SV_DispatchThreadID)"
         "{ image[id] = float4(id / 32.0, log(id.x - 2.5), 1); }",
         "[material.fill]\ncompute = 'a.hlsl:CS'\n[[pass]]\ncompute = 'fill'");
    EXPECT_TRUE(contains(warnings(), "Pass 'fill' stored NaN in a texture"));
}

} // namespace
} // namespace fxlab::test
