// Bare shaders and their folders, from the command line to the picture.
#include "../guess/shaders.hpp"
#include "asset/image.hpp"
#include "support/program.hpp"

#include <glm/geometric.hpp>

#include <algorithm>

namespace fxlab::test {
namespace {

class Guesses : public ::testing::Test {
protected:
    Outcome fxlab(const std::string& arguments) const {
        return runIn(folder, FXLAB_PROGRAM " " + arguments);
    }

    Image render(const std::string& arguments) {
        last = fxlab("render --validate --size 64x48 -o out.png " + arguments);
        EXPECT_EQ(last.status, 0) << last.err;
        return loadImage(folder / "out.png", {.mips = false});
    }

    /// The share of the pixels that pass a test.
    template <class Test>
    static float share(const Image& image, Test test) {
        float count = 0;
        for (uint32_t y = 0; y < image.height; ++y)
            for (uint32_t x = 0; x < image.width; ++x)
                count += test(image.texel(x, y), x, y) ? 1.0F : 0.0F;
        return count / static_cast<float>(image.width * image.height);
    }

    static float differing(const Image& a, const Image& b) {
        return share(
            a, [&](const Vec4& texel, uint32_t x, uint32_t y) { return texel != b.texel(x, y); });
    }

    /// For shaders that return (rise, 1, 0).
    static void expectHills(const Image& image) {
        EXPECT_GT(share(image, [](const Vec4& c, auto...) { return c.g == 1 && c.r > 0.6F; }),
                  0.01F);
        EXPECT_GT(share(image, [](const Vec4& c, auto...) { return c.g == 1 && c.r < 0.4F; }),
                  0.01F);
        EXPECT_GT(share(image, [](const Vec4& c, auto...) { return c.g == 1; }), 0.15F);
        EXPECT_LT(image.texel(image.width / 2, 0).g, 1);
    }

    void writeTerrain(const std::string& place) const {
        folder.write(place + "land_vs.hlsl", passingVs);
        folder.write(place + "land_hs.hlsl", quadHs);
        folder.write(place + "land_ds.hlsl", quadDs);
        folder.write(place + "land_ps.hlsl", risePs);
    }

    TempFolder folder;
    Outcome last;
};

TEST_F(Guesses, AFolderOfOneSetShowsItAndListsItsGuesses) {
    writeTerrain("mine/");
    const Image hills = render("mine");
    expectHills(hills);
    EXPECT_TRUE(contains(last.err, "values.cuts = 12: it reaches a tessellation factor"));
    EXPECT_EQ(differing(hills, render("mine/*.hlsl")), 0);
    EXPECT_GT(differing(hills, render("mine --set values.cuts=1")), 0.02F);
    EXPECT_FALSE(contains(last.err, "values.cuts"));
    EXPECT_EQ(
        share(render("mine/*.hlsl --no-guess"), [](const Vec4& c, auto...) { return c.g == 1; }),
        0);
    EXPECT_TRUE(
        contains(fxlab("render mine --no-guess -o a.png").err, "scene.toml: error: cannot read"));
}

TEST_F(Guesses, NewWritesASceneWithTheSamePictureAndAControlForEachGuess) {
    writeTerrain("mine/");
    const Image guessed = render("mine/*.hlsl --set values.lift=3");
    const auto listed = std::ranges::count(last.err, '\n') - 1;
    ASSERT_EQ(fxlab("new other/place --from mine/*.hlsl --set values.lift=3").status, 0);
    EXPECT_EQ(differing(guessed, render("other/place")), 0);
    EXPECT_EQ(last.err, "");
    const std::string scene = folder.read("other/place/scene.toml");
    EXPECT_TRUE(contains(scene, "# A guess: it reaches a tessellation factor.\ncuts = 12"));
    EXPECT_TRUE(contains(scene, "\"../../mine/land_vs.hlsl:main\""));
    ptrdiff_t controls = 0;
    for (size_t at = 0; (at = scene.find("[[control]]", at + 1)) != std::string::npos;)
        ++controls;
    EXPECT_EQ(controls, listed);
    EXPECT_EQ(fxlab("new other/place --from mine").status, 1);
    EXPECT_EQ(fxlab("new third --from other/place").status, 2);
}

TEST_F(Guesses, SeveralSetsMakeASheetEvenIfOneIsBroken) {
    folder.write("red.hlsl", "float4 main() : SV_Target { return float4(1, 0, 0, 1); }");
    folder.write("blue.hlsl", "float4 main() : SV_Target { return float4(0, 0, 1, 1); }");
    folder.write("typo_ps.hlsl", "float4 main() : SV_Target { return nothing; }");
    const Image sheet = render(".");
    const float tile = 64.0F * 48 / static_cast<float>(sheet.width * sheet.height);
    for (const Vec4& color : {Vec4(1, 0, 0, 1), Vec4(0, 0, 1, 1)})
        EXPECT_FLOAT_EQ(share(sheet, [&](const Vec4& c, auto...) { return c == color; }), tile);
    EXPECT_TRUE(contains(last.out, "blue: blue.hlsl\nred: red.hlsl\n"));
    EXPECT_TRUE(contains(last.err, "typo_ps.hlsl:1:36: error"));
    EXPECT_EQ(render(". --pick red").texel(0, 0), Vec4(1, 0, 0, 1));
    EXPECT_TRUE(contains(fxlab("render . --pick rad -o a.png").err, "did you mean 'red'"));
    EXPECT_TRUE(contains(fxlab("render . --frames 0:1 -o a%d.png").err, "--pick: blue, red, typo"));
}

TEST_F(Guesses, ShadersThatLackNothingKeepTheirPixels) {
    folder.write("a_vs.hlsl", surfaceVs);
    folder.write("a_ps.hlsl", surfacePs("float4 tint;", "return tint;"));
    const std::string given = "a_vs.hlsl a_ps.hlsl --set values.tint=0.5";
    const Image plain = render(given + " --no-guess");
    EXPECT_EQ(differing(plain, render(given)), 0);
    EXPECT_EQ(last.err, "");
}

TEST_F(Guesses, TheCameraFindsATerrainThatTheShaderMovesAway) {
    folder.write("a_vs.hlsl",
                 toClip +
                     R"(float4 main(float3 p : POSITION, out float rise : TEXCOORD0) : SV_POSITION {
        rise = 0.5 + 0.5 * sin(p.x * 0.1) * cos(p.z * 0.1);
        return toClip(float3(p.x, 40 + 20 * rise, p.z)); })");
    folder.write("a_ps.hlsl", risePs);
    expectHills(render("."));
}

TEST_F(Guesses, BillboardsShowWhicheverWayTheyWind) {
    folder.write("a_vs.hlsl", passingVs);
    folder.write("a_gs.hlsl",
                 toClip + R"(struct O { float4 p : SV_POSITION; float rise : TEXCOORD0; };
        [maxvertexcount(3)] void main(point float3 p[1] : POSITION, inout TriangleStream<O> o) {
            for (int i = 0; i < 3; ++i) { O v = { toClip(p[0]) + float4(i == 1, i == 2, 0, 0) * 3, i }; o.Append(v); } })");
    folder.write("a_ps.hlsl", risePs);
    EXPECT_GT(share(render("."), [](const Vec4& c, auto...) { return c.g == 1; }), 0.03F);
}

TEST_F(Guesses, PostEffectsAndComputeShadersGetTheSameScene) {
    folder.write(
        "copy.hlsl",
        "Texture2D t; float4 main(float4 p : SV_Position) : SV_Target { return t[p.xy]; }");
    folder.write(
        "invert.hlsl",
        "Texture2D t; RWTexture2D<float4> o;\n"
        "[numthreads(8, 8, 1)] void main(uint2 p : SV_DispatchThreadID) { o[p] = 1 - t[p]; }");
    folder.write("blur_vs.hlsl", surfaceVs);
    folder.write(
        "blur_ps.hlsl",
        surfacePs(
            "Texture2D t; float2 dims;",
            "float4 sum = 0; for (int i = -1; i <= 1; ++i)"
            " sum += saturate(t.Sample(smooth, s.uv + float2(i, 0) / dims)); return sum / 3;"));
    const Image scene = render("copy.hlsl");
    const auto near = [](const Vec4& a, const Vec4& b) {
        return glm::distance(Vec3(a), Vec3(b)) < 0.02F;
    };
    EXPECT_GT(share(scene, [&](const Vec4& c, uint32_t x,
                               uint32_t y) { return !near(c, scene.texel(x ^ 1, y)); }),
              0.15F);
    EXPECT_EQ(
        share(render("invert.hlsl"), [&](const Vec4& c, uint32_t x,
                                         uint32_t y) { return near(c, 1.0F - scene.texel(x, y)); }),
        1);
    EXPECT_EQ(share(render("blur_vs.hlsl blur_ps.hlsl"),
                    [&](const Vec4& c, uint32_t x, uint32_t y) {
                        return near(c, (scene.texel(std::max(x, 1U) - 1, y) + scene.texel(x, y) +
                                        scene.texel(std::min(x + 1, 63U), y)) /
                                           3.0F);
                    }),
              1);
}

TEST_F(Guesses, ALonePixelShaderFindsOrGetsAVertexShader) {
    folder.write("lit_ps.hlsl",
                 surfacePs("", "return float4(0, s.normal.y > 0, s.world.y < 0, 1);"));
    const auto expectBall = [&](const Image& image) {
        EXPECT_EQ(image.texel(32, 16), Vec4(0, 1, 0, 1));
        EXPECT_EQ(image.texel(32, 34), Vec4(0, 0, 1, 1));
    };
    expectBall(render("lit_ps.hlsl"));
    EXPECT_TRUE(contains(last.err, "stand_ins/vertex.hlsl"));
    folder.write("other_vs.hlsl", surfaceVs);
    expectBall(render("lit_ps.hlsl"));
    EXPECT_TRUE(contains(last.err, "other_vs.hlsl:main"));
}

TEST_F(Guesses, WhiteVerticesGetColours) {
    folder.write("a_vs.hlsl", toClip + "float4 main(float3 p : POSITION, inout float4 c : COLOR) : "
                                       "SV_POSITION { return toClip(p); }");
    folder.write("a_ps.hlsl", "float4 main(float4 c : COLOR) : SV_TARGET { return c; }");
    EXPECT_GT(share(render("."),
                    [](const Vec4& c, auto...) {
                        return std::max({c.r, c.g, c.b}) - std::min({c.r, c.g, c.b}) > 0.5F;
                    }),
              0.1F);
}

TEST_F(Guesses, ATrialFrameTurnsALightRound) {
    folder.write("a_vs.hlsl", surfaceVs);
    folder.write("a_ps.hlsl", surfacePs("cbuffer Lamp { float3 lampVector; };",
                                        "return saturate(dot(normalize(s.normal), lampVector));"));
    EXPECT_GT(render(".").texel(28, 16).r, 0.5F);
    EXPECT_TRUE(contains(last.err, "@light.sun.toLight"));
}

TEST_F(Guesses, ALaterTimeIsOnlyTheDefault) {
    folder.write("a.hlsl", "float time; float4 main(float4 p : SV_Position, float2 uv : TEXCOORD0) "
                           ": SV_Target { return float4(uv * min(time, 1), 0, 1); }");
    EXPECT_NEAR(render("a.hlsl").texel(63, 0).r, 63.5 / 64, 0.004);
    EXPECT_NEAR(render("a.hlsl --time 0.5").texel(63, 0).r, 63.5 / 128, 0.004);
}

TEST_F(Guesses, SpritesResolutionsAndCubeChannelsWorkInScenesToo) {
    folder.write("s.hlsl", "float2 v2Resolution; float4 main(float4 p : SV_Position, float4 c : "
                           "COLOR0) : SV_Target { return c * float4(v2Resolution / 64, 0, 1); }");
    folder.write("s.toml", "material.m.pixel = 's.hlsl'\n[[pass]]\nfullscreen = 'm'\n");
    EXPECT_LT(glm::distance(render("s.toml").texel(1, 1), Vec4(1, 0.75F, 0, 1)), 0.004F);
    folder.write("t.glsl", "void mainImage(out vec4 o, vec2 p) { vec3 up = vec3(0, 1, 0); o = "
                           "texture(iChannel0, up); }");
    const Vec4 zenith = render("t.glsl").texel(1, 1);
    EXPECT_GT(zenith.b, zenith.r + 0.3F);
}

} // namespace
} // namespace fxlab::test
