#include "build.hpp"

#include "hlsl/debug/describe.hpp"
#include "hlsl/debug/probe.hpp"

#include <cmath>

namespace fxlab::test {
namespace {

TEST(Printf, FormatsAsCDoesAndTakesWholeVectors) {
    hlsl::ValueTypes types;
    const ShaderValue pair{types.of(Scalar::Float, 2), {-1.75, NAN}};
    const ShaderValue minusOne{types.of(Scalar::Int, 1), {-1}};
    EXPECT_EQ(formatPrintf("%6.2f|%d|100%%", {pair, pair}), "( -1.75,    nan)|(-1, 0)|100%");
    EXPECT_EQ(formatPrintf("%x %+03ld %e", {minusOne, minusOne, minusOne}),
              "ffffffff -01 -1.000000e+00");
    EXPECT_EQ(formatPrintf("%s %n %999d %d %d %", {minusOne}), "%s %n %999d -1 %d %");
}

TEST(BufferColumns, NameEachNumberAtItsOffset) {
    const CompiledStage stage =
        Build().pixel("struct In { int a[2]; }; struct S { float2 at; In inner; float2x2 m; };"
                      "StructuredBuffer<S> items;" +
                      mainWith("return items[0].at.x;"));
    std::string text;
    for (const BufferColumn& column : stage.resources.at(0).columns)
        text += fmt::format("{}@{} ", column.name, column.offset);
    // A matrix lies column by column.
    EXPECT_EQ(text,
              "at.x@0 at.y@4 inner.a[0]@8 inner.a[1]@12 m._m00@16 m._m01@24 m._m10@20 m._m11@28 ");
}

TEST(DebugProbes, GiveValidCodeAndNoNewErrors) {
    const std::string text =
        "Texture2D map; SamplerState state; groupshared float shared1;\n"
        "float4 VS(float4 p : POSITION) : SV_Position {\n"
        "    float dead = map.Sample(state, p.xy).x + shared1 + ddx(p.x);\n"
        "    for (int i = 0; i < p.x; ++i) { if (p.y > i) return 1 / p; printf(\"%f\", dead); }\n"
        "    return p; }\n"
        "float4 PS(float4 p : SV_Position, float missing : MISSING) : SV_Target {\n"
        "    precise float a = p.x * 0; clip(a); return a; }";
    for (const auto kind :
         {DebugProbe::Kind::Trace, DebugProbe::Kind::Print, DebugProbe::Kind::Paint}) {
        DebugProbe probe{.kind = kind, .watches = {{"test.hlsl", 4, "dead + i"}}};
        probe.stages.fill(true);
        const std::vector<CompiledStage> stages = Build().link(
            text, {{"VS", Stage::Vertex}, {"PS", Stage::Pixel}},
            {.complete = true, .colorTargets = 1, .probe = std::make_shared<DebugProbe>(probe)});
        EXPECT_EQ(stages[1].trace != nullptr, kind != DebugProbe::Kind::Paint);
        EXPECT_EQ(stages[1].paintsWatch, kind == DebugProbe::Kind::Paint);
    }
}

} // namespace
} // namespace fxlab::test
