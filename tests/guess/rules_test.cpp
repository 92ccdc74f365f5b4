// The guesses as they are before any trial frame, so with no device.
#include "guess/guess.hpp"
#include "scene/compose.hpp"
#include "shaders.hpp"
#include "support/support.hpp"

namespace fxlab::test {
namespace {

class Rules : public ::testing::Test {
protected:
    /// Also checks that the scene loads, with nothing left unset.
    void guessFor(const std::vector<std::string>& texts) {
        Inputs inputs;
        for (const std::string& text : texts)
            inputs.paths.push_back(
                folder.write(fmt::format("file{}.hlsl", inputs.paths.size()), text));
        const std::string stdlib = projectPath("stdlib");
        const ShaderLoader shaders({.includeFolders = {stdlib}}, memo, DiskCache());
        const auto load = [&](const SceneDraft& draft, LoadLog& log) {
            return std::make_shared<const LoadedScene>(loadScene(
                readScene(composeScene(draft.document(), {}, {stdlib}, log), {stdlib}, log),
                {stdlib}, shaders, memo, log));
        };
        LoadLog log;
        const SceneDraft draft = guess::guessScene(
            inputs, {shaders, stdlib, {}, load, [](auto&&...) { return std::nullopt; }}, log);
        load(draft, log);
        EXPECT_EQ(Error(log.diagnostics()).what(), std::string());
        scene = draft.document();
        guesses = draft.guesses().size();
    }

    std::string at(const std::vector<std::string>& path) const {
        const Node* node = findPath(scene, path);
        return !node ? "none" : node->is(Node::Kind::String) ? node->text : toToml(*node);
    }
    std::string value(const std::string& name) const { return at({"values", name}); }
    double number(const std::string& name) const { return std::stod(value(name)); }

    TempFolder folder;
    Memo memo;
    Node scene;
    size_t guesses = 0;
};

TEST_F(Rules, LeaveShadersThatLackNothing) {
    guessFor({surfaceVs, surfacePs("float3 lightDirection; float gain = 0;",
                                   "return dot(s.normal, -lightDirection) + gain;")});
    EXPECT_EQ(guesses, 0U);
}

TEST_F(Rules, GoByUseWhereNamesSayNothing) {
    guessFor({surfaceVs, surfacePs("Texture2D t; float4 a; float b, c, d, e; bool f;",
                                   "float4 x = t.Sample(smooth, s.uv) * a / b + c; return f ? "
                                   "lerp(x, pow(s.normal.y, d), e) : 0;")});
    EXPECT_EQ(value("a"), "[1, 1, 1, 1]");
    EXPECT_EQ(number("b"), 1);
    EXPECT_EQ(number("c"), 0);
    EXPECT_GT(number("d"), 1);
    EXPECT_EQ(number("e"), 0.5);
    EXPECT_EQ(value("f"), "true");
}

TEST_F(Rules, GiveTessellatedQuadsATerrain) {
    guessFor({passingVs, quadHs, quadDs, risePs});
    EXPECT_GE(number("cuts"), 8);
    EXPECT_GT(number("lift"), 0);
    EXPECT_EQ(value("relief"), "@texture.sampleHills");
    EXPECT_EQ(at({"object", "model", "mesh", "shape"}), "grid");
    EXPECT_EQ(at({"material", "main", "cull"}), "none");
}

TEST_F(Rules, SuitEachTextureToItsUse) {
    guessFor(
        {surfaceVs, surfacePs("Texture2D t[2]; TextureCube c;",
                              "float3 n = s.normal + (t[1].Sample(smooth, s.uv).xyz * 2 - 1);"
                              "return t[0].Sample(smooth, s.uv) * n.y + c.Sample(smooth, n);")});
    EXPECT_EQ(value("t"), R"(["@texture.sampleBricks", "@texture.sampleBrickNormals"])");
    EXPECT_EQ(value("c"), "@texture.sampleSky");
}

TEST_F(Rules, GiveNumberedLightsEachTheirOwnWithAShadowMap) {
    guessFor({surfaceVs,
              surfacePs("Texture2D depths2; matrix lightView2, lightProjection2; float4 diffuse1, "
                        "diffuse2; float3 lightDirection2;",
                        "float4 p = mul(mul(float4(s.world, 1), lightView2), lightProjection2);"
                        "return diffuse1 + diffuse2 * dot(s.normal, -lightDirection2) * (p.z < "
                        "depths2.Sample(smooth, p.xy).r);")});
    EXPECT_EQ(value("diffuse1"), "@light.sun.color");
    EXPECT_EQ(value("diffuse2"), "@light.blue.color");
    EXPECT_EQ(value("lightView2"), "@light.blue.view");
    EXPECT_EQ(value("depths2"), "@light.blue.shadow");
    EXPECT_EQ(at({"light", "blue", "shadows"}), "true");
    EXPECT_NE(at({"object", "floor"}), "none");
}

TEST_F(Rules, FillOnlyTheMembersThatLackAValue) {
    guessFor({surfaceVs, surfacePs("struct L { float3 position; float3 atten; }; L lights[1];",
                                   "float d = distance(lights[0].position, s.world); return 1 / "
                                   "dot(lights[0].atten, float3(1, d, d * d));")});
    const Node* light = findPath(scene, {"values", "lights"});
    ASSERT_NE(light, nullptr);
    ASSERT_EQ(light->items.size(), 1U);
    EXPECT_EQ(light->items[0].key, "atten");
    EXPECT_GT(light->items[0].items[0].number, 0);
}

TEST_F(Rules, PutFogAroundTheDistanceOfTheScene) {
    guessFor({surfaceVs, surfacePs("float3 eyePosition; float a, b;",
                                   "return (distance(s.world, eyePosition) - a) / (b - a);")});
    const Node* eye = findPath(scene, {"camera", "main", "position"});
    const double distance =
        eye ? std::hypot(eye->items[0].number, eye->items[1].number, eye->items[2].number) : 4;
    EXPECT_LT(number("a"), distance);
    EXPECT_GT(number("b"), distance);
}

TEST_F(Rules, KnowAMatrixByItsPlaceAndItsOrder) {
    guessFor({"matrix m; float4 main(float4 p : POSITION) : SV_Position { return mul(m, p); }",
              "float4 main() : SV_Target { return 1; }"});
    EXPECT_EQ(value("m"), "@worldViewProjection");
    EXPECT_EQ(at({"material", "main", "matrices"}), "column-vector");
}

TEST_F(Rules, GiveParticlesTheirAttributes) {
    guessFor({"float3 main(float3 p : POSITION, float3 v : VELOCITY, float t : AGE) : POSITION { "
              "return p + v * t; }",
              toClip + "struct O { float4 p : SV_Position; };"
                       "[maxvertexcount(1)] void main(point float3 p[1] : POSITION, inout "
                       "PointStream<O> o) { o.Append((O)toClip(p[0])); }",
              "float4 main() : SV_Target { return 1; }"});
    EXPECT_NE(at({"object", "model", "mesh", "attributes", "VELOCITY0"}), "none");
    EXPECT_NE(at({"object", "model", "mesh", "attributes", "AGE0"}), "none");
}

TEST_F(Rules, ChooseTheTechniqueThatShowsMost) {
    guessFor({toClip + R"(float4 tint; Texture2D t; SamplerState s;
        float4 VS(float3 p : POSITION, inout float2 uv : TEXCOORD0) : SV_Position { return toClip(p); }
        float4 PS(float4 p : SV_Position, float2 uv : TEXCOORD0, uniform bool textured) : SV_Target { return textured ? t.Sample(s, uv) : tint; }
        technique11 Plain { pass { SetVertexShader(CompileShader(vs_5_0, VS())); SetPixelShader(CompileShader(ps_5_0, PS(false))); } }
        technique11 Rich { pass { SetVertexShader(CompileShader(vs_5_0, VS())); SetPixelShader(CompileShader(ps_5_0, PS(true))); } })"});
    EXPECT_TRUE(at({"material", "main", "effect"}).ends_with(":Rich"));
}

} // namespace
} // namespace fxlab::test
