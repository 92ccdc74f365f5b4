#include "debugging.hpp"

#include <set>

namespace fxlab::test {
namespace {

using Trace = DebuggerTest;

TEST_F(Trace, FollowsCallsLoopsAndJumpsWithWhatTheOptimiserWouldDrop) {
    folder.write("twice.hlsli", "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\nfloat twice(float v, out "
                                "int sign) {\nsign = v < 0 ? -1 : 1;\nreturn 2 * v; }");
    loadPixelShader(R"(
#include "twice.hlsli"
#define BUMP(v) v += 1
float unusedUniform;
float4 main(float4 p : SV_Position) : SV_Target {
    float unused = unusedUniform * p.y;
    float sum = 0; int sign;
    for (int i = 0; i < 9; ++i) {
        if (i == 1) continue;
        if (i > p.x) break;
        sum += twice(i + p.x, sign);
    }
    BUMP(sum);
    return sum;
})",
                    "unusedUniform = 4");
    const DebugTrace result = tracePixel(2, 5);
    EXPECT_EQ(outlineOf(result), "4 p=(2.5, 5.5, 0, 1)\n5 unused=22\n6 sum=0\n6 sign=?\n7 i=0\n"
                                 "7 -> true\n8 -> false\n9 -> false\n20 v=2.5 sign=?\n21 "
                                 "sign=1\n22 -> 5\n10 sign=1 sum=5\n7 i=1\n"
                                 "7 -> true\n8 -> true\n8\n7 i=2\n"
                                 "7 -> true\n8 -> false\n9 -> false\n20 v=4.5 sign=?\n21 "
                                 "sign=1\n22 -> 9\n10 sign=1 sum=14\n7 i=3\n"
                                 "7 -> true\n8 -> false\n9 -> true\n9\n"
                                 "12 sum=15\n13 -> (15, 15, 15, 15)\n");
    EXPECT_EQ(listOf(result.outputs), " SV_Target=(15, 15, 15, 15)");
    EXPECT_EQ(listOf(result.steps[1].reads), " unusedUniform=4");
    EXPECT_FALSE(result.cut || result.firstNotFinite);

    const TraceStep& inner = result.steps[9];
    EXPECT_TRUE(inner.location.source->name.ends_with("twice.hlsli"));
    EXPECT_EQ(result.calls[inner.call].function, "twice");
    EXPECT_EQ(result.calls[inner.call].calledAt.line, 10U);
    TraceReplay replay(result);
    replay.seek(result.steps.size() - 1);
    replay.seek(9);
    EXPECT_EQ(listOf(replay.visible()), " v=2.5 sign=1");
    EXPECT_EQ(listOf(replay.visible(1)), " p=(2.5, 5.5, 0, 1) unused=22 sum=0 sign=? i=0");
}

TEST_F(Trace, ShowsStructsArraysMatricesStaticsTexturesAndDerivatives) {
    load(R"(
struct Light { float2 at; bool on; };
Texture2D map; SamplerState state;
static int calls = 7;
float4 main(float4 p : SV_Position) : SV_Target {
    Light light;
    light.at.y = p.x;
    float2x2 m = {1, 2, 3, 4};
    m[p.y][1] = ddx(p.x * p.x * 0 + 3 * p.x);
    int big[17] = (int[17])0;
    big[p.x] = ++calls;
    double wide = p.x;
    float3 texel = map.Sample(state, p.xy).rgb;
    return 0;
})",
         "texture.t.color = [0.25, 0.5, 1, 1]\nmaterial.m = { pixel = 's.hlsl', values.map = "
         "'@texture.t' }\npass = [{ fullscreen = 'm' }]");
    EXPECT_EQ(outlineOf(tracePixel(2, 1)),
              "4 calls=7 p=(2.5, 1.5, 0, 1)\n5 light={ at = (?, ?), on = ? }\n6 light={ at = (?, "
              "2.5), on = ? }\n"
              "7 m=[(1, 2), (3, 4)]\n8 m=[(1, 2), (3, 3)]\n9 big=[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, "
              "0, 0, 0, 0, 0, 0]\n"
              "10 calls=8 big=[0, 0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\n11 wide=2.5\n12 "
              "texel=(0.25, 0.5, 1)\n13 -> (0, 0, 0, 0)\n");
}

TEST_F(Trace, EndsAtADiscard) {
    loadPixelShader(R"(
float4 main(float4 p : SV_Position) : SV_Target {
    clip(p.x - 2);
    if (p.x < 4)
        discard;
    return 1;
})");
    EXPECT_EQ(outlineOf(tracePixel(1, 0)), "1 p=(1.5, 0.5, 0, 1)\n2\n");
    const DebugTrace second = tracePixel(3, 0);
    EXPECT_EQ(outlineOf(second), "1 p=(3.5, 0.5, 0, 1)\n2\n3 -> true\n4\n");
    EXPECT_TRUE(second.discarded && second.outputs.empty() && !second.cut);
    EXPECT_FALSE(tracePixel(4, 0).discarded);
}

TEST_F(Trace, NamesTheFirstNanAndWhy) {
    loadPixelShader(R"(
float same(float v) { return v; }
float4 main(float4 p : SV_Position) : SV_Target {
    float zero = p.y - 0.5;
    float guarded = zero != 0 ? 1 / zero : 0;
    float lost = p.x > 1 ? saturate(sqrt(zero - 4)) : 0;
    if (p.x > 2 && p.x < 3) lost = same(normalize(float2(zero, 0)).x);
    if (p.x > 3 && p.x < 4) lost = 2 / zero;
    if (p.x > 4) lost = p.x * 1e38;
    return lost;
})");
    const auto firstAt = [&](uint32_t x) {
        const DebugTrace result = tracePixel(x, 0);
        const auto& bad = result.firstNotFinite;
        return bad ? fmt::format("{} {} {}", result.steps[bad->step].location.line,
                                 bad->stored ? "stored" : "lost", bad->reason)
                   : "none";
    };
    EXPECT_EQ(firstAt(0), "none");
    EXPECT_EQ(firstAt(1), "5 lost sqrt(-4) is NaN: the number is negative");
    EXPECT_EQ(firstAt(2),
              "6 stored normalize((0, 0)) is NaN: a vector of zero length has no direction");
    EXPECT_TRUE(contains(firstAt(3), "7 stored 2 / 0 is infinite: it is a division by zero"));
    EXPECT_TRUE(contains(firstAt(4), "8 stored lost is infinite: a number grew too large"));
}

TEST_F(Trace, CutsALongTraceAndKeepsItsOutput) {
    loadPixelShader(
        "float4 main(float4 p : SV_Position) : SV_Target {\n"
        "float sum = 0; [loop] for (int i = 0; i < 20000; ++i) sum += p.x; return sum; }");
    const DebugTrace result = tracePixel(0, 0);
    EXPECT_TRUE(result.cut);
    EXPECT_EQ(result.steps.size(), maxTraceSteps);
    EXPECT_EQ(listOf(result.outputs), " SV_Target=(10000, 10000, 10000, 10000)");
}

// Two triangles that both cover the picture, in each of two instances. The nearest is the second
// instance's first.
constexpr const char* layeredShader = R"(
Texture2D map; SamplerState state;
struct V { float4 p : SV_Position; nointerpolation float tag : TAG; };
V VS(uint id : SV_VertexID, uint instance : SV_InstanceID) {
    float dead = map.Sample(state, 0).x + 1;
    V v = {id % 3 == 2 ? 3 : -1, id % 3 == 1 ? 3 : -1, 0.5 + id / 3 * 0.25 - instance * 0.125, 1, 10 * instance + id / 3};
    return v;
}
float4 PS(V v) : SV_Target { return v.tag; })";
constexpr const char* layeredScene =
    "material.m = { vertex = 's.hlsl:VS', pixel = 's.hlsl:PS' }\n"
    "object.layers = { mesh.vertices = 6, material = 'm', instances = 2 }\n";

TEST_F(Trace, TakesTheFragmentThatWonAndLeadsBackToItsVertices) {
    for (const char* samples : {"output.samples=1", "output.samples=4"}) {
        settings = {samples, "output.tonemap=aces"};
        load(layeredShader, layeredScene);
        const DebugTrace pixel = tracePixel(3, 3);
        EXPECT_EQ(listOf(pixel.outputs), " SV_Target=(10, 10, 10, 10)");
        EXPECT_TRUE(pixel.notes.empty());
        ASSERT_EQ(pixel.origins.size(), 3U);
        EXPECT_EQ(optionsOf(player.scene(), pixel.origins[1]),
                  "--vertex 1 --object layers --instance 1");
        // A vertex shader cannot sample so, and that is no error where nothing uses the result.
        EXPECT_EQ(outlineOf(trace(pixel.origins[1])),
                  "3 id=1 instance=1\n4 dead=?\n5 v={ p = (-1, 3, 0.375, 1), tag = 10 }\n"
                  "6 -> { p = (-1, 3, 0.375, 1), tag = 10 }\n");
    }
    const DebugTrace hidden = trace({.id = {3, 3}, .instance = 1, .primitive = 1});
    EXPECT_EQ(listOf(hidden.outputs), " SV_Target=(11, 11, 11, 11)");
    EXPECT_EQ(hidden.notes.size(), 1U);
    EXPECT_EQ(trace({.id = {3, 3}, .pass = "tone mapping"}).material, "tone mapping");
    EXPECT_TRUE(contains(errorOf([&] {
                             trace({Stage::Vertex, {6}});
                         }),
                         "'layers' draws no vertex 6"));
    EXPECT_TRUE(contains(errorOf([&] { trace({Stage::Hull}); }), "has a hull shader"));
    EXPECT_TRUE(contains(errorOf([&] { tracePixel(8, 0); }), "outside the picture"));
}

// Patch 0 is culled. Patch 1 covers the picture, with u to the right and v down, in 4 by 4 cells.
constexpr const char* patchShader = R"(
struct P { float h : HEIGHT; };
struct K { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float sum : SUM; };
P VS(uint id : SV_VertexID) { P p = {id}; return p; }
K Constants(const OutputPatch<P, 2> points, uint patch : SV_PrimitiveID) {
    K k = (K)(4.0 * patch);
    k.sum = points[0].h + points[1].h;
    return k;
}
[domain("quad")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(2)] [patchconstantfunc("Constants")]
P HS(InputPatch<P, 2> points, uint i : SV_OutputControlPointID) {
    P p = {points[i].h * 10};
    return p;
}
[domain("quad")] float4 DS(K k, float2 uv : SV_DomainLocation, const OutputPatch<P, 2> points, out float h : HEIGHT) : SV_Position {
    h = lerp(points[0].h, points[1].h, uv.x) + k.sum;
    return float4(2 * uv.x - 1, 1 - 2 * uv.y, 0.5, 1) * (1 + uv.x);
}
float4 PS(float4 p : SV_Position, float h : HEIGHT) : SV_Target { return h; })";
constexpr const char* patchScene = "material.m = { vertex = 's.hlsl:VS', hull = 's.hlsl:HS', "
                                   "domain = 's.hlsl:DS', pixel = 's.hlsl:PS', cull = 'none' }\n"
                                   "object.patches = { mesh.vertices = 4, material = 'm' }\n";

TEST_F(Trace, RunsEachControlPointOnceAndThenThePatchConstants) {
    load(patchShader, patchScene);
    const DebugTrace hull = trace({Stage::Hull, {1}});
    EXPECT_EQ(outlineOf(hull),
              "10 points=[{ h = 2 }, { h = 3 }] i=0\n11 p={ h = 20 }\n12 -> { h = 20 }\n"
              "10 points=[{ h = 2 }, { h = 3 }] i=1\n11 p={ h = 30 }\n12 -> { h = 30 }\n"
              "4 points=[{ h = 20 }, { h = 30 }] patch=1\n5 k={ edges = [4, 4, 4, 4], inside = [4, "
              "4], sum = 4 }\n"
              "6 k={ edges = [4, 4, 4, 4], inside = [4, 4], sum = 50 }\n7 -> { edges = [4, 4, 4, "
              "4], inside = [4, 4], sum = 50 }\n");
    EXPECT_EQ(listOf(hull.outputs),
              " SV_TessFactor=[4, 4, 4, 4] SV_InsideTessFactor=[4, 4] SUM=50");
    ASSERT_EQ(hull.vertices.size(), 2U);
    EXPECT_EQ(listOf(hull.vertices[1].outputs), " HEIGHT=30");
    ASSERT_EQ(hull.origins.size(), 2U);
    EXPECT_EQ(listOf(trace(hull.origins[1]).outputs), " HEIGHT=3");
}

TEST_F(Trace, TakesTheNearestDomainPoint) {
    load(patchShader, patchScene);
    const DebugTrace point = trace({Stage::Domain, {1}, {0.3, 0.7}});
    EXPECT_EQ(optionsOf(player.scene(), point.selector),
              "--patch 1 --location 0.25,0.75 --object patches");
    EXPECT_EQ(listOf(point.outputs), " SV_Position=(-0.625, -0.625, 0.625, 1.25) HEIGHT=72.5");
    EXPECT_TRUE(contains(errorOf([&] {
                             trace({Stage::Domain, {0}});
                         }),
                         "a tessellation factor is zero"));
    EXPECT_TRUE(contains(errorOf([&] { trace({Stage::Hull, {2}}); }), "has no patch 2"));
}

TEST_F(Trace, FindsTheDomainPointsOfAPixelsTriangle) {
    settings = {"output.size=64"};
    load(patchShader, patchScene);
    // The pixel lies in the cell from (0.25, 0.5) to (0.5, 0.75), near the middle of its left side.
    const DebugTrace pixel = tracePixel(18, 39);
    ASSERT_EQ(pixel.origins.size(), 3U);
    std::set<std::array<double, 2>> corners;
    for (const TraceSelector& origin : pixel.origins) {
        EXPECT_EQ(origin.id[0], 1U);
        corners.insert(origin.location);
    }
    EXPECT_TRUE(corners.contains({0.25, 0.5}) && corners.contains({0.25, 0.75}));
    EXPECT_NE(corners.contains({0.5, 0.5}), corners.contains({0.5, 0.75}));
}

TEST_F(Trace, LeadsFromAPixelThroughAGeometryShaderToItsDomainPoints) {
    settings = {"output.size=64", "material.m.geometry=" + folder / "s.hlsl:GS"};
    load(std::string(patchShader) + R"(
struct V { float4 p : SV_Position; float h : HEIGHT; };
[maxvertexcount(3)] void GS(triangle V v[3], inout TriangleStream<V> s) { s.Append(v[0]); s.Append(v[1]); s.Append(v[2]); })",
         patchScene);
    const DebugTrace geometry = trace(tracePixel(18, 39).origins.at(0));
    ASSERT_EQ(geometry.stage, Stage::Geometry);
    EXPECT_TRUE(contains(optionsOf(player.scene(), geometry.selector),
                         "--primitive 1 --location 0.333333,0."));
    ASSERT_EQ(geometry.origins.size(), 3U);
    for (size_t i = 0; i < 3; ++i) {
        const auto [u, v] = geometry.origins[i].location;
        EXPECT_TRUE((u == 0.25 || u == 0.5) && (v == 0.5 || v == 0.75)) << u << "," << v;
        EXPECT_EQ(geometry.vertices.at(i).outputs.at(1).value.numbers[0], 70 + 10 * u);
    }
}

TEST_F(Trace, ListsWhatAnEffectsGeometryShaderEmits) {
    load(R"(
struct V { float4 p : SV_Position; };
float VS(uint id : SV_VertexID) : X { return id; }
[maxvertexcount(4)] void GS(point float x[1] : X, inout PointStream<V> stream, uniform int count) {
    for (int i = 0; i < count; ++i) {
        V v = {x[0] / 4 + 0.125, i / 4.0 + 0.125, 0.5, 1};
        stream.Append(v);
        stream.RestartStrip();
    }
}
float4 PS() : SV_Target { return 1; }
technique11 T { pass {
    SetVertexShader(CompileShader(vs_5_0, VS()));
    SetGeometryShader(CompileShader(gs_5_0, GS(2)));
    SetPixelShader(CompileShader(ps_5_0, PS()));
} })",
         "material.m.effect = 's.fx'\nobject.dots = { mesh.vertices = 3, material = 'm' }", "s.fx");
    const DebugTrace pixel = tracePixel(6, 2);
    ASSERT_EQ(pixel.origins.size(), 1U);
    EXPECT_EQ(optionsOf(player.scene(), pixel.origins[0]), "--primitive 2 --object dots");
    const DebugTrace geometry = trace(pixel.origins[0]);
    EXPECT_TRUE(outlineOf(geometry).starts_with(
        "3 x=[2] count=2\n4 i=0\n4 -> true\n5 v={ p = (0.625, 0.125, 0.5, 1) }\n6\n7\n"));
    ASSERT_EQ(geometry.vertices.size(), 2U);
    EXPECT_EQ(listOf(geometry.vertices[1].outputs), " SV_Position=(0.625, 0.375, 0.5, 1)");
    EXPECT_EQ(geometry.vertices[1].strip, 1U);
    EXPECT_EQ(geometry.origins.at(0).id[0], 2U);
}

TEST_F(Trace, SeesGroupsharedMemoryAndLeavesStoredStateAlone) {
    load(R"(
RWStructuredBuffer<float> total;
groupshared float tile[4];
[numthreads(4, 1, 1)] void main(uint id : SV_DispatchThreadID, uint i : SV_GroupIndex) {
    tile[i] = id * id;
    GroupMemoryBarrierWithGroupSync();
    total[id] += tile[3 - i];
})",
         "buffer.total.count = 12\nmaterial.m = { compute = 's.hlsl', values.total = "
         "'@buffer.total' }\npass = [{ compute = 'm' }]");
    time = 2 / defaultFps;
    // Thread 5 adds 6 squared in each frame, and this is the third.
    for (int repeat = 0; repeat < 2; ++repeat) {
        const DebugTrace thread = trace({Stage::Compute, {5}});
        EXPECT_EQ(outlineOf(thread), "3 id=5 i=1\n4 tile[1]=25\n5\n6 total[5]=108\n");
        EXPECT_EQ(listOf(thread.steps.back().reads), " tile[2]=36");
        EXPECT_EQ(listOf(thread.outputs), " total[5]=108");
    }
    player.drawAt(time);
    const Blob bytes = player.readBuffer("total", {});
    EXPECT_EQ(reinterpret_cast<const float*>(bytes.data())[5], 108);
    EXPECT_TRUE(contains(errorOf([&] { trace({Stage::Compute, {12}}); }), "no thread 12,0,0"));
}

TEST_F(Trace, ChangesNoLaterFrameOfASceneWithFeedback) {
    open({projectPath("tests/scenes/engine/feedback.toml")});
    time = 2 / defaultFps;
    // x' = x / 2 + 1 from 0 gives 2 - 2^-n in frame n, and the kept target adds 1 to 10 in each.
    EXPECT_EQ(tracePixel(0, 0).outputs.at(0).value.numbers[0], 1.75);
    player.drawAt(3 / defaultFps);
    EXPECT_EQ(player.output().texel(0, 0).r, 1.875);
    EXPECT_EQ(player.readTarget("sum", 0, {}).texel(0, 0).r, 14);
}

TEST_F(Trace, EvaluatesWatchesAtTheirLines) {
    loadPixelShader(R"(
float4 main(float4 p : SV_Position) : SV_Target {
    float a = p.x;
    a *= 2;
    return a;
})");
    const DebugTrace result =
        trace({.id = {1, 0}}, {{"s.hlsl", 2, "a * a"}, {"s.hlsl", 4, "a > 2"}});
    EXPECT_EQ(listOf(result.steps[1].watches), " a * a=2.25");
    EXPECT_EQ(listOf(result.steps[3].watches), " a > 2=true");
}

} // namespace
} // namespace fxlab::test
