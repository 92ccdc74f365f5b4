#include "build.hpp"

#include <spirv/unified1/spirv.hpp>

namespace fxlab::test {
namespace {

/// Software devices run every pixel of a quad in every branch, so these tests read the code.
class Flatten : public ::testing::Test {
protected:
    /// A pixel shader's branches and loops, each with its contents in braces, and its derivatives,
    /// samples and side effects.
    std::string outlineOf(const std::string& body) {
        const std::vector<uint32_t> words =
            build
                .pixel("float t; int n; Texture2D map; SamplerState s; RWBuffer<float> data : "
                       "register(u1);\n" +
                       mainWith(body))
                .spirv;
        std::string outline;
        std::vector<uint32_t> merges;
        constexpr size_t headerWords = 5;
        for (size_t at = headerWords; at < words.size(); at += words[at] >> 16) {
            const uint32_t op = words[at] & 0xFFFF;
            if (op == spv::OpSelectionMerge || op == spv::OpLoopMerge) {
                outline += op == spv::OpLoopMerge ? "loop{ " : "if{ ";
                merges.push_back(words[at + 1]);
            } else if (op == spv::OpLabel && !merges.empty() && merges.back() == words[at + 1]) {
                outline += "} ";
                merges.pop_back();
            }
            outline += op == spv::OpDPdx                     ? "ddx "
                       : op == spv::OpImageSampleImplicitLod ? "sample "
                       : op == spv::OpImageSampleExplicitLod ? "level "
                       : op == spv::OpImageWrite             ? "write "
                                                             : "";
        }
        return outline;
    }

    Build build;
};

TEST_F(Flatten, DerivativesLeaveABranchWithTheirOperandsAndNothingElse) {
    EXPECT_EQ(outlineOf("float4 c = 0; if (p.x > 1) { c = map.SampleLevel(s, p.xy, 0); c += "
                        "map.Sample(s, p.yx * t); } return c;"),
              "sample if{ level } ");
    EXPECT_EQ(outlineOf("if (p.x < 1) return 0; return ddx(map.SampleLevel(s, p.xy, 0).x);"),
              "level ddx if{ } ");
    EXPECT_EQ(
        outlineOf("if (p.x > 1) { data[0] = 1; if (p.y > 1) return ddx(p.x * p.y); } return 0;"),
        "ddx if{ write if{ } } ");
    EXPECT_EQ(build.warnings(), "");
}

TEST_F(Flatten, ABranchThatAllPixelsTakeAlikeStays) {
    EXPECT_EQ(outlineOf("if (t > 0) return map.Sample(s, p.xy); return 0;"), "if{ sample } ");
    EXPECT_EQ(
        outlineOf("float4 c = 0; if (p.x > 1) { if (t > 0) c = map.Sample(s, p.xy); } return c;"),
        "if{ sample } if{ } ");
}

TEST_F(Flatten, ALoopLeavesWhole) {
    EXPECT_EQ(outlineOf("if (p.x < 1) return 0; float4 c = 0; for (int i = 0; i < n; ++i) c += "
                        "map.Sample(s, p.xy + i); return c;"),
              "loop{ sample } if{ } ");
    EXPECT_EQ(outlineOf("float4 c = 0; for (int i = 0; i < n; ++i) if (p.x > i) c += map.Sample(s, "
                        "p.xy + i); return c;"),
              "loop{ sample if{ } } ");
    EXPECT_EQ(
        outlineOf(
            "float4 c = 0; for (int i = 0; i < p.x; ++i) c += map.Sample(s, p.xy); return c;"),
        "sample loop{ } ");
    EXPECT_EQ(build.warnings(), "");
}

TEST_F(Flatten, TheAttributeLeavesOnlySideEffects) {
    EXPECT_EQ(
        outlineOf("float4 c = 0; [flatten] if (t > 0) c = map.SampleLevel(s, p.xy, 0); return c;"),
        "level ");
    EXPECT_EQ(outlineOf("[flatten] if (t > 0) data[0] = map.SampleLevel(s, p.xy, 0).x; return 0;"),
              "level if{ write } ");
}

TEST_F(Flatten, WhatCannotLeaveGetsAWarning) {
    outlineOf("float2 uv = p.xy;\nwhile (uv.x < 9)\nuv += map.Sample(s, uv).xy; return uv.x;");
    EXPECT_TRUE(contains(build.warnings(), "test.hlsl:4:"));
    EXPECT_TRUE(contains(build.warnings(), "use SampleLevel or SampleGrad"));
    outlineOf("if (p.x > 1) { data[0] = p.y; return ddx(data[1]); } return 0;");
    EXPECT_TRUE(contains(build.warnings(), "compute it beforehand"));
}

TEST(Position, IsInvariant) {
    const std::vector<uint32_t> words = Build()
                                            .link("float4 VS(float4 p : POSITION, out float4 c : "
                                                  "COLOR) : SV_Position { return c = p * p + p; }",
                                                  {{"VS", Stage::Vertex}})[0]
                                            .spirv;
    std::vector<uint32_t> positions;
    std::vector<uint32_t> invariant;
    for (size_t at = 5; at < words.size(); at += words[at] >> 16) {
        if ((words[at] & 0xFFFF) != spv::OpDecorate)
            continue;
        if (words[at + 2] == spv::DecorationBuiltIn && words[at + 3] == spv::BuiltInPosition)
            positions.push_back(words[at + 1]);
        if (words[at + 2] == spv::DecorationInvariant)
            invariant.push_back(words[at + 1]);
    }
    EXPECT_EQ(positions.size(), 1U);
    EXPECT_EQ(invariant, positions);
}

} // namespace
} // namespace fxlab::test
