#include "build.hpp"
#include "hlsl/uses.hpp"

namespace fxlab::test {
namespace {

using hlsl::Usage;

hlsl::PipelineUses usesOf(const std::string& text, const std::vector<hlsl::EntryPoint>& entries) {
    Build build;
    const auto module = build.parse(text);
    std::vector<hlsl::StageSource> stages;
    stages.reserve(entries.size());
    for (const hlsl::EntryPoint& entry : entries)
        stages.push_back({module, entry});
    return hlsl::findUses(stages, build.log);
}

TEST(Uses, TellWhatIsDoneToEachValue) {
    const auto uses = usesOf(R"(
        float gain, divisor, weight, start, end, shine, mode, shift, unused;
        Texture2D bumps; SamplerState smooth;
        float4 PS(float2 uv : TEXCOORD0, float depth : DEPTH) : SV_Target {
            float3 n = bumps.Sample(smooth, uv + shift).xyz * 2 - 1;
            float c = pow(n.z, shine) * gain / divisor + (depth - start) / (end - start);
            return mode == 2 ? lerp(c, n.x, weight) : 0;
        })",
                             {{"PS", Stage::Pixel}});
    const auto has = [&](const char* name, Usage usage) {
        return uses.uniforms.at(name).all.has(usage);
    };
    EXPECT_TRUE(has("gain", Usage::Factor) && has("gain", Usage::Color));
    EXPECT_TRUE(has("divisor", Usage::Divisor) && !has("divisor", Usage::Factor));
    EXPECT_TRUE(has("weight", Usage::Weight) && !has("gain", Usage::Weight));
    EXPECT_TRUE(has("start", Usage::RangeStart) && has("end", Usage::RangeEnd) &&
                has("end", Usage::Span));
    EXPECT_TRUE(has("shine", Usage::Power));
    EXPECT_TRUE(has("shift", Usage::Coordinate) && !has("shift", Usage::Color));
    EXPECT_EQ(uses.uniforms.at("mode").all.compared, std::set{2.0});
    EXPECT_FALSE(uses.uniforms.contains("unused"));
    EXPECT_TRUE(uses.textures.at("bumps").all.has(Usage::Unpacked));
}

TEST(Uses, FollowValuesThroughTheStagesAndIntoStructs) {
    const auto uses = usesOf(R"(
        struct Lamp { float3 tint; float unread; };
        Lamp lamps[4]; float4x4 rows, columns; Texture2D heights; SamplerState smooth;
        float4 VS(float3 p : POSITION, float2 uv : TEXCOORD0, out float3 c : COLOR) : SV_Position {
            p.y = heights.SampleLevel(smooth, uv, 0).r;
            c = lamps[2].tint;
            return mul(columns, mul(float4(p, 1), rows));
        }
        float4 PS(float4 p : SV_Position, float3 c : COLOR) : SV_Target { return float4(c.xx, 0, c.z); })",
                             {{"VS", Stage::Vertex}, {"PS", Stage::Pixel}});
    const hlsl::VectorUses& tint = uses.uniforms.at("lamps.tint");
    EXPECT_EQ(tint.elementsRead, 3U);
    EXPECT_TRUE(tint.components[0].has(Usage::Color));
    EXPECT_FALSE(tint.components[1].isUsed());
    EXPECT_TRUE(tint.components[2].has(Usage::Alpha) && !tint.components[2].has(Usage::Color));
    EXPECT_EQ(uses.displacedIn, Stage::Vertex);
    EXPECT_FALSE(uses.inputs.at("POSITION0").components[1].isUsed());
    EXPECT_FALSE(uses.uniforms.at("rows").timesColumn);
    EXPECT_TRUE(uses.uniforms.at("columns").timesColumn);
}

} // namespace
} // namespace fxlab::test
