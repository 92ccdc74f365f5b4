#include "support/program.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::test {
namespace {

class Explain : public ::testing::Test {
protected:
    Explain() {
        folder.write("a.hlsl", "cbuffer Look { float gain; float2 fade = 2; };\n"
                               "float4 VS(float4 p : POSITION) : SV_Position { return p; }\n"
                               "float4 PS() : SV_Target { return float4(gain / fade, 1, 1); }");
        folder.write(
            "scene.toml",
            "output.size = 8\nvalues.gain = 1\n"
            "[material.m]\nvertex = 'a.hlsl:VS'\npixel = 'a.hlsl:PS'\n"
            "[object.card]\nmaterial = 'm'\nmesh.positions = [[-1, -1], [-1, 3], [3, -1]]\n");
    }

    Outcome fxlab(const std::string& arguments) const {
        return runIn(folder, FXLAB_PROGRAM " " + arguments);
    }

    TempFolder folder;
};

TEST_F(Explain, PrintsDrawsAndHistoryAsJson) {
    using Json = nlohmann::json;
    const Outcome outcome = fxlab("explain . --json --pixel 2,3 --set 'values.fade=[2, 0]'");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const Json all = Json::parse(outcome.out);
    const Json& draw = all.at("draws").at(0);
    EXPECT_EQ(draw.at("object"), "card");
    EXPECT_EQ(draw.at("material"), "m");
    EXPECT_EQ(draw.at("pixels"), 64);
    EXPECT_TRUE(draw.at("cause").is_null());
    EXPECT_EQ(draw.at("variables").at(0).at("value"), 1);
    EXPECT_EQ(draw.at("variables").at(0).at("source"), "scene");
    const Json& history = all.at("history");
    ASSERT_EQ(history.size(), 2U);
    EXPECT_FALSE(history[0].contains("object"));
    EXPECT_EQ(history[1].at("result"), "written");
    EXPECT_EQ(history[1].at("color"), Json::parse(R"([0.5, "inf", 1, 1])"));

    EXPECT_EQ(fxlab("explain . --pixel 8,0").status, 2);
    EXPECT_TRUE(contains(fxlab("explain . --object crad").err, "did you mean 'card'?"));
}

TEST_F(Explain, RenderWarnsOfAnEmptyPictureAndStillWritesIt) {
    EXPECT_EQ(fxlab("render . -o a.png").err, "");
    const Outcome empty = fxlab("render . --set material.m.cull=front --frames 0:2 -o b%d.png");
    EXPECT_EQ(empty.status, 0);
    EXPECT_TRUE(contains(empty.err, "warning: the picture is empty. 'card' wrote no pixels"));
    EXPECT_EQ(empty.err.find("warning"), empty.err.rfind("warning"));
    EXPECT_FALSE(folder.read("b2.png").empty());
}

TEST_F(Explain, CheckAndReflectTakeScenes) {
    EXPECT_EQ(fxlab("check scene.toml").out, "ok   scene.toml: scene\n1 passed, 0 failed\n");
    EXPECT_TRUE(contains(fxlab("check .").out, "3 passed, 0 failed"));
    EXPECT_TRUE(contains(fxlab("reflect .").out, "cbuffer Look : register(b0), 16 bytes"));
    folder.write("typo.toml", "include = 'scene.toml'\nvalues.gian = 2");
    const Outcome typo = fxlab("check typo.toml");
    EXPECT_EQ(typo.status, 1);
    EXPECT_TRUE(contains(typo.err, "did you mean 'gain'?"));
}

TEST_F(Explain, AFileOfUnknownKindIsNotParsedAsHlsl) {
    folder.write("notes.md", "# Notes\nA float4 has four numbers.");
    for (const char* command : {"check", "reflect", "render -o a.png"}) {
        const Outcome outcome = fxlab(command + std::string(" notes.md"));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(contains(outcome.err, "notes.md: error: this is no kind of shader"));
    }
    folder.write("shader.txt", folder.read("a.hlsl"));
    EXPECT_EQ(fxlab("check shader.txt").status, 0);
}

TEST_F(Explain, SaysWhatTurnedToneMappingOn) {
    const std::string withCube = folder.read("scene.toml") + "[object.cube]\n";
    folder.write("cube.toml", withCube);
    EXPECT_TRUE(contains(
        fxlab("check cube.toml").err,
        "the material of 'cube' turns tone mapping on, which also changes the colours of 'm'"));
    folder.write("cube.toml", "output.tonemap = 'none'\n" + withCube);
    EXPECT_EQ(fxlab("check cube.toml").err, "");
}

TEST_F(Explain, SaysWhichCornersAPatchGetsAndLetsTheSceneFixThem) {
    folder.write("quad.hlsl", R"(
struct P { float4 p : POSITION; };
struct F { float edge[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; };
P VS(P p) { return p; }
F Factors() { return (F)1; }
[domain("quad")] [partitioning("integer")] [outputtopology(WINDING)] [outputcontrolpoints(4)]
[patchconstantfunc("Factors")]
P HS(InputPatch<P, 4> c, uint i : SV_OutputControlPointID) { return c[i]; }
[domain("quad")] float4 DS(F f, float2 uv : SV_DomainLocation, OutputPatch<P, 4> c) : SV_Position
{ return lerp(lerp(c[0].p, c[1].p, uv.x), lerp(c[3].p, c[2].p, uv.x), uv.y); }
)");
    const auto explain = [&](const char* winding, const char* corners) {
        folder.write(
            "quad.toml",
            fmt::format("output.size = 8\nvalues.gain = 1\ndefines.WINDING = '\"triangle_{}\"'\n"
                        "[material.m]\nvertex = 'quad.hlsl:VS'\nhull = 'quad.hlsl:HS'\n"
                        "domain = 'quad.hlsl:DS'\npixel = 'a.hlsl:PS'\n"
                        "[object.a]\nmaterial = 'm'\nmesh = {{ shape = 'quad'{} }}",
                        winding, corners));
        return fxlab("explain quad.toml");
    };
    const Outcome chosen = explain("cw", "");
    EXPECT_TRUE(contains(chosen.err, "'a' gets corners = [0, 1, 3, 2]"));
    EXPECT_TRUE(contains(chosen.out, "wrote 64 pixels"));
    EXPECT_TRUE(contains(explain("ccw", "").out, "[0, 2, 3, 1], chosen to suit the domain shader"));
    const Outcome fixed = explain("ccw", ", corners = [0, 1, 3, 2]");
    EXPECT_EQ(fixed.err, "");
    EXPECT_TRUE(contains(fixed.out, "culled as back faces"));
}

} // namespace
} // namespace fxlab::test
