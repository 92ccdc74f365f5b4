#include "debugging.hpp"

namespace fxlab::test {
namespace {

class Watching : public DebuggerTest {
protected:
    Image paint(uint32_t line, const std::string& expression, const std::string& file = "s.hlsl") {
        return paintWatch(player, player.advanceTo(time), {file, line, expression},
                          WatchPrecision::Float);
    }

    std::string printed() {
        std::string text;
        for (const PrintedLine& line : capturePrintf(player, player.advanceTo(time)).lines)
            text += fmt::format("{}: {}\n", line.location.line, line.text);
        return text;
    }
};

TEST_F(Watching, PaintsTheValueJustAfterTheLineWhereverItRan) {
    settings = {"output.format=rgba8", "output.tonemap=aces", "material.m.blend=add"};
    loadPixelShader(R"(
float unused;
float4 main(float4 p : SV_Position) : SV_Target {
    float sum = -p.x;
    for (int i = 0; i < p.y; ++i)
    {
        sum += 10;
    }
    if (p.x > 4) return 0.25;
    return sum;
})",
                    "unused = 3");
    EXPECT_EQ(paint(3, "sum").texel(1, 2), Vec4(-1.5, -1.5, -1.5, 1));
    EXPECT_EQ(paint(4, "float2(i, sum)").texel(1, 2), Vec4(2, 18.5, 0, 1));
    EXPECT_EQ(paint(6, "float4(i, sum, unused, p.x > 1)").texel(1, 2), Vec4(2, 28.5, 3, 1));
    EXPECT_EQ(paint(7, "i").texel(1, 2).r, 3);
    const Image last = paint(9, "7");
    EXPECT_EQ(last.texel(3, 0).r, 7);
    EXPECT_EQ(last.texel(4, 0).r, 0.25) << "the line did not run";

    EXPECT_TRUE(contains(errorOf([&] { paint(3, "i"); }), "'i' is not declared"));
    EXPECT_TRUE(contains(errorOf([&] { paint(3, "(float3x3)1"); }), "does not fit in a colour"));
    EXPECT_TRUE(contains(errorOf([&] { paint(1, "1"); }), "runs line 1 of 's.hlsl'"));
}

TEST_F(Watching, InterpolatesAValueOfTheVertexShader) {
    load(R"(
float4 VS(uint id : SV_VertexID) : SV_Position {
    float2 corner = float2(id == 2 ? 3 : -1, id == 1 ? 3 : -1);
    return float4(corner, 0.5, 1);
}
float4 PS() : SV_Target { return 0; })",
         "material.m = { vertex = 's.hlsl:VS', pixel = 's.hlsl:PS' }\nobject.o = { mesh.vertices = "
         "3, material = 'm' }");
    const Vec4 texel = paint(2, "corner").texel(5, 1);
    EXPECT_NEAR(texel.x, 5.5 / 4 - 1, 1e-5);
    EXPECT_NEAR(texel.y, 1 - 1.5 / 4, 1e-5);
}

TEST_F(Watching, SeesTheTrueResultOfEarlierPassesAndFrames) {
    load(R"(
Texture2D source;
float4 main(float4 p : SV_Position) : SV_Target {
    float before = source[p.xy].x;
    return before + 1;
})",
         R"(
        target = { a.format = 'rgba32f', b.format = 'rgba32f' }
        material.m.pixel = 's.hlsl'
        pass = [{ fullscreen = 'm', to = 'a', values.source = '@target.b.previous' },
                { fullscreen = 'm', to = 'b', values.source = '@target.a' }])");
    time = 2 / defaultFps;
    EXPECT_EQ(paint(3, "before * 10").texel(0, 0).r, 50);
    player.drawAt(3 / defaultFps);
    EXPECT_EQ(player.readTarget("b", 0, {}).texel(0, 0).r, 8);
}

TEST_F(Watching, WorksInGlslWhereSteppingIsRefused) {
    load(R"(
#version 450
layout(location = 0) out vec4 color;
float square(float v) { return v * v; } // ; }
void main() {
    float x = square(gl_FragCoord.x);
    if (x > 4)
        x = -x;
    else
        x = 1;
    color = vec4(0.25);
})",
         "material.m.pixel = 's.frag'\npass = [{ fullscreen = 'm' }]", "s.frag");
    EXPECT_EQ(paint(3, "v", "s.frag").texel(2, 0).r, 2.5);
    const Image branch = paint(7, "vec2(x, x < 0)", "s.frag");
    EXPECT_EQ(branch.texel(2, 0), Vec4(-6.25, 1, 0, 1));
    EXPECT_EQ(branch.texel(1, 0), Vec4(0.25));
    EXPECT_TRUE(contains(errorOf([&] { tracePixel(0, 0); }), "only HLSL can be stepped through"));
}

TEST_F(Watching, WorksInAShadertoy) {
    load("void mainImage(out vec4 color, in vec2 place) {\n vec2 uv = place / iResolution.xy;\n "
         "color = vec4(0);\n}",
         "pass = [{ shadertoy = 'toy.glsl' }]", "toy.glsl");
    EXPECT_EQ(paint(2, "uv", "toy.glsl").texel(1, 0), Vec4(1.5 / 8, 7.5 / 8, 0, 1));
}

TEST_F(Watching, PrintfWorksInEveryStageInOrder) {
    load(R"(
struct V { float4 p : SV_Position; };
struct K { float edges[2] : SV_TessFactor; };
float VS(uint id : SV_VertexID) : X { printf("vertex %u", id); return id; }
K Constants(OutputPatch<V, 2> points) { printf("constants %g", points[1].p.x); return (K)1; }
[domain("isoline")] [partitioning("integer")] [outputtopology("line")] [outputcontrolpoints(2)] [patchconstantfunc("Constants")]
V HS(InputPatch<float, 2> x : X, uint i : SV_OutputControlPointID) { printf("hull %d", i); V v = {x[i] - 0.5, 0.125, 0.5, 1}; return v; }
[domain("isoline")] V DS(K k, float2 uv : SV_DomainLocation, OutputPatch<V, 2> points) { printf("domain %.1f", uv); return points[uv.x]; }
[maxvertexcount(2)] void GS(line V v[2], inout LineStream<V> s) { printf("geometry"); s.Append(v[0]); s.Append(v[1]); }
float4 PS(V v) : SV_Target { if (v.p.x > 3 && v.p.x < 5) printf("pixel %g", v.p.xy); return 1; }
[numthreads(2, 2, 1)] void CS(uint2 id : SV_DispatchThreadID) { printf("thread %u", id); })",
         R"(
        material.m = { vertex = 's.hlsl:VS', hull = 's.hlsl:HS', domain = 's.hlsl:DS', geometry = 's.hlsl:GS', pixel = 's.hlsl:PS' }
        material.c.compute = 's.hlsl:CS'
        object.o = { mesh.vertices = 2, material = 'm' }
        pass = [{ draw = 'all' }, { compute = 'c', groups = [1, 1, 1] }])");
    EXPECT_EQ(printed(),
              "3: vertex 0\n3: vertex 1\n6: hull 0\n6: hull 1\n4: constants 0.5\n7: domain (0.0, "
              "0.0)\n7: domain (1.0, 0.0)\n"
              "8: geometry\n9: pixel (3.5, 3.5)\n9: pixel (4.5, 3.5)\n"
              "10: thread (0, 0)\n10: thread (1, 0)\n10: thread (0, 1)\n10: thread (1, 1)\n");
}

TEST_F(Watching, PrintfKeepsTheFirstLinesOfTooMany) {
    settings = {"output.size=400"};
    loadPixelShader(
        R"(float4 main(float4 p : SV_Position) : SV_Target { printf("%d", p.xy); return 1; })");
    const PrintedLines result = capturePrintf(player, player.advanceTo(0));
    EXPECT_TRUE(result.cut);
    ASSERT_EQ(result.lines.size(), maxPrintedLines);
    for (size_t i = 0; i < maxPrintedLines; ++i)
        ASSERT_EQ(result.lines[i].text, fmt::format("({}, {})", i % 400, i / 400));
}

} // namespace
} // namespace fxlab::test
