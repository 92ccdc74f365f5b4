#include "asset/image.hpp"
#include "base/file.hpp"
#include "support/program.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::test {
namespace {

/// Runs the real program, as a script would.
class Commands : public ::testing::Test {
protected:
    Commands() {
        folder.write("uv.hlsl", "float4 main(float4 p : SV_Position, float2 uv : TEXCOORD0) : "
                                "SV_Target { return float4(uv, BLUE, 0); }");
        folder.write(
            "red.hlsl",
            "float gain = 1;\nfloat4 main() : SV_Target { return float4(gain, 0, 0, 1); }");
        folder.write("quad.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n");
    }

    Outcome fxlab(const std::string& arguments) const {
        return runIn(folder, FXLAB_PROGRAM " " + arguments);
    }

    Image render(const std::string& arguments, const std::string& file = "out.png") const {
        const Outcome outcome =
            fxlab("render --validate --size 16x16 " + arguments + " -o " + file);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return loadImage(folder / file, {.mips = false});
    }

    TempFolder folder;
};

constexpr const char* redScene =
    "[output]\nsize = 4\n[material.a]\npixel = 'red.hlsl'\n[[pass]]\nfullscreen = 'a'\n";

TEST_F(Commands, RenderDrawsALonePixelShaderWithNoHiddenGamma) {
    const Vec4 texel = render("-D BLUE=0.2 uv.hlsl").texel(3, 12);
    EXPECT_NEAR(texel.r, 3.5 / 16, 0.003);
    EXPECT_NEAR(texel.g, 12.5 / 16, 0.003);
    EXPECT_NEAR(texel.b, 0.2, 0.003);
    EXPECT_EQ(texel.a, 1) << "a PNG is opaque unless output.alpha is set";
    EXPECT_EQ(render("uv.hlsl -D BLUE=-7 --set output.format=rgba32f", "out.exr").texel(0, 0).b,
              -7);
}

TEST_F(Commands, RenderDrawsABarePairOnASphereOrOnAModelAndNamesZeros) {
    folder.write("light_vs.hlsl", "matrix worldMatrix, viewMatrix, projectionMatrix;\n"
                                  "float4 main(float4 p : POSITION) : SV_Position { return "
                                  "mul(mul(mul(p, worldMatrix), viewMatrix), projectionMatrix); }");
    folder.write("light_ps.hlsl",
                 "float4 tint;\nfloat4 main() : SV_Target { return tint + float4(0, 1, 0, 1); }");
    const Image sphere = render("light_vs.hlsl light_ps.hlsl");
    EXPECT_EQ(sphere.texel(8, 8), Vec4(0, 1, 0, 1));
    EXPECT_NE(sphere.texel(2, 2), Vec4(0, 1, 0, 1));
    EXPECT_EQ(render("quad.obj light_ps.hlsl light_vs.hlsl").texel(2, 2), Vec4(0, 1, 0, 1));
    EXPECT_TRUE(contains(fxlab("render light_vs.hlsl light_ps.hlsl --size 4x4 -o a.png").err,
                         "light_ps.hlsl:1:8: warning: 'tint' stayed zero"));
}

TEST_F(Commands, AModelIsUnmirroredAndLooksTheSameBaked) {
    // Right-handed, facing +Z, with its right angle at the top right.
    folder.write("corner.obj", "v 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3\n");
    ASSERT_EQ(fxlab("bake corner.obj -o corner.fxm").status, 0);
    for (const std::string preset : {"full", "diffuse"}) {
        const Image source = render("corner.obj --preset " + preset);
        EXPECT_NE(source.texel(12, 3), source.texel(0, 0));
        EXPECT_EQ(source.texel(3, 12), source.texel(0, 0));
        EXPECT_EQ(textOf(render("corner.fxm --preset " + preset).data.bytes()),
                  textOf(source.data.bytes()));
    }
}

TEST_F(Commands, AFailureHasItsStatusAndLeavesTheOutputAlone) {
    folder.write("syntax.toml", "[output\n");
    folder.write("key.toml", "[output]\nsise = 4\n");
    folder.write("broken.hlsl", "float4 main() : SV_Target {\n  return nope;\n}");
    folder.write("a_vs.hlsl", "float4 main(float4 p : POSITION) : SV_Position { return p; }");
    folder.write("loop.toml", "[material.a]\npixel = 'copy.hlsl'\nvalues.t = "
                              "'@target.screen'\n[[pass]]\nfullscreen = 'a'\n");
    folder.write("copy.hlsl", "Texture2D t; float4 main() : SV_Target { return t[int2(0, 0)]; }");
    ASSERT_EQ(fxlab("bake quad.obj -o whole.fxm").status, 0);
    std::string baked = folder.read("whole.fxm");
    baked[baked.size() / 2] ^= 1;
    folder.write("damaged.fxm", baked);
    folder.write("out.png", "precious");

    const std::vector<std::tuple<std::string, int, std::string>> cases = {
        {"render gone.toml -o out.png", 1, "gone.toml: error: cannot read"},
        {"render syntax.toml -o out.png", 1, "syntax.toml:1:8: error:"},
        {"render key.toml -o out.png", 1,
         "key.toml:2:1: error: unknown key 'sise'; did you mean 'size'?\n    2 | sise = 4\n      | "
         "^~~~\n"},
        {"render broken.hlsl -o out.png", 1, "broken.hlsl:2:10: error:"},
        {"render a_vs.hlsl uv.hlsl -D BLUE -o out.png", 1, "TEXCOORD"},
        {"render loop.toml -o out.png", 1,
         "loop.toml:4:1: error: pass 'a' reads 'screen' while it writes it"},
        {"render damaged.fxm -o out.png", 1, "damaged.fxm: error:"},
        {"render red.hlsl -o nowhere/out.png", 3, "nowhere/out.png: error: cannot write"},
        {"render red.hlsl --device nonesuch -o out.png", 3, "there is no device 'nonesuch'"},
        {"render red.hlsl", 2, "--output is required"},
        {"render red.hlsl -o out.tiff", 2, "--output takes"},
        {"render red.hlsl --size 12 -o out.png", 2, "--size takes WIDTHxHEIGHT"},
        {"render red.hlsl --camera-position 1,2 -o out.png", 2, "--camera-position takes X,Y,Z"},
        {"render red.hlsl --set fov -o out.png", 2, "--set takes KEY=VALUE"},
        {"rendr", 2, "did you mean 'render'?"},
    };
    for (const auto& [arguments, status, message] : cases) {
        const Outcome outcome = fxlab(arguments);
        EXPECT_EQ(outcome.status, status) << arguments;
        EXPECT_TRUE(contains(outcome.err, message)) << arguments;
        EXPECT_EQ(folder.read("out.png"), "precious") << arguments;
    }
}

TEST_F(Commands, AFullDiskLeavesTheOldOutputAndNothingElse) {
    const std::string old = folder.write("pictures/out.png", "precious");
    const Outcome outcome =
        runIn(folder, "ulimit -f 1; MESA_SHADER_CACHE_DISABLE=true " FXLAB_PROGRAM
                      " render uv.hlsl -D BLUE -o pictures/out.png");
    EXPECT_EQ(outcome.status, 3) << outcome.err;
    EXPECT_EQ(folder.read("pictures/out.png"), "precious");
    EXPECT_EQ(filesUnder(folder / "pictures"), std::vector{old});
}

TEST_F(Commands, WithNoDriverTheMachineIsAtFault) {
    EXPECT_TRUE(contains(fxlab("devices").out, "(default)"));
    for (const char* command : {" devices", " render red.hlsl -o out.png"}) {
        const Outcome outcome =
            runIn(folder, std::string("VK_DRIVER_FILES=none VK_ICD_FILENAMES=none " FXLAB_PROGRAM) +
                              command);
        EXPECT_EQ(outcome.status, 3);
        EXPECT_TRUE(contains(outcome.err, "mesa-vulkan-drivers"));
    }
}

TEST_F(Commands, TestCountsExpectationsAndWritesJunit) {
    folder.write("a&b.toml", std::string(redScene) +
                                 "[[expect]]\npixel = [0, 0]\ncolor = [1, 0, "
                                 "0]\n[[expect]]\npixel = [0, 0]\ncolor = [0, 0, 1]\n");
    folder.write("scene.toml", redScene);
    folder.write("pyproject.toml", "[tool]\n");
    const Outcome outcome = fxlab("test . --junit results.xml");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(outcome.out.ends_with("\n1 passed, 2 failed\n")) << outcome.out;
    EXPECT_TRUE(contains(
        outcome.err,
        "a&b.toml:12:9: error: pixel (0, 0) of 'screen' is [1, 0, 0]; expected [0, 0, 1]"));
    EXPECT_TRUE(contains(outcome.err, "scene.toml: error: the scene has no [[expect]]"));
    EXPECT_TRUE(contains(folder.read("results.xml"),
                         R"(<testsuite name="./a&#38;b.toml" tests="2" failures="1">)"));
}

TEST_F(Commands, TestMakesAGoldenOnlyWhenAskedAndThenGuardsIt) {
    folder.write("scene.toml", std::string(redScene) + "[[expect]]\nimage = 'golden.png'\n");
    EXPECT_EQ(fxlab("test scene.toml").status, 1);
    EXPECT_FALSE(isFile(folder / "golden.png"));
    EXPECT_EQ(fxlab("test scene.toml --update").status, 0);
    EXPECT_EQ(fxlab("test scene.toml").status, 0);
    EXPECT_TRUE(
        contains(fxlab("test scene.toml --set values.gain=0.9").err, "16 pixels (100%) differ"));
}

TEST_F(Commands, BenchCountsEachPassAndKeepsTheShadowMap) {
    const Outcome outcome = fxlab("bench quad.obj --frames 2 --size 32x16 --json --validate");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const auto figures = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(figures["frames"], 2);
    EXPECT_EQ(figures["passes"][0]["kept"], true);
    EXPECT_EQ(figures["passes"][1]["primitives"], 2);
    EXPECT_GE(figures["passes"][2]["invocations"]["pixel"], 32 * 16);
}

} // namespace
} // namespace fxlab::test
