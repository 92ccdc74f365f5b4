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
    const Image sphere = render("light_vs.hlsl light_ps.hlsl --no-guess");
    EXPECT_EQ(sphere.texel(8, 8), Vec4(0, 1, 0, 1));
    EXPECT_NE(sphere.texel(2, 2), Vec4(0, 1, 0, 1));
    EXPECT_EQ(render("quad.obj light_ps.hlsl light_vs.hlsl --no-guess").texel(2, 2),
              Vec4(0, 1, 0, 1));
    EXPECT_TRUE(
        contains(fxlab("render light_vs.hlsl light_ps.hlsl --no-guess --size 4x4 -o a.png").err,
                 "light_ps.hlsl:1:8: warning: 'tint' stayed zero"));
}

TEST_F(Commands, ABareEffectKeepsItsOwnCulling) {
    folder.write("a.fx", R"(
        float4 V(uint i : SV_VertexID) : SV_Position { return float4(i == 2 ? 3 : -1, i == 1 ? 3 : -1, 0, 1); }
        float4 P() : SV_Target { return 1; }
        RasterizerState back { CullMode = BACK; };
        RasterizerState front { CullMode = FRONT; };
        #define PASS(state) pass { SetRasterizerState(state); SetVertexShader(CompileShader(vs_5_0, V())); SetPixelShader(CompileShader(ps_5_0, P())); }
        technique11 Shown { PASS(back) }
        technique11 Culled { PASS(front) })");
    EXPECT_EQ(render("a.fx").texel(8, 8), Vec4(1));
    EXPECT_NE(render("a.fx --technique Culled").texel(8, 8), Vec4(1));
}

TEST_F(Commands, AnInputMayHaveAWindows1252Name) {
    folder.write("caf\xE9.hlsl", folder.read("red.hlsl"));
    EXPECT_EQ(render("caf\xE9.hlsl").texel(0, 0), Vec4(1, 0, 0, 1));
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
    EXPECT_NEAR(loadImage(folder / "fxlab-report/1-actual.png", {}).texel(0, 0).r, 0.9, 0.003);
    EXPECT_TRUE(contains(folder.read("fxlab-report/index.html"), R"(<img src="1-difference.png")"));
}

TEST_F(Commands, NamesStayTextInTheReport) {
    folder.write("scene.toml", std::string(redScene) +
                                   "[[expect]]\nname = '<script>'\npixel = [0, 0]\ncolor = 0\n");
    EXPECT_EQ(fxlab("test scene.toml --report out").status, 1);
    EXPECT_TRUE(contains(folder.read("out/index.html"), "<h3>&#60;script&#62;</h3>"));
}

/// Red grows by 1/16 in each frame, from what it was in the last.
class Sequences : public Commands {
protected:
    Sequences() {
        folder.write("grow.hlsl", "Texture2D last; float4 main() : SV_Target { return last[int2(0, "
                                  "0)] + float4(1 / 16.0, 0, 0, 0); }");
        folder.write("scene.toml",
                     "[output]\nsize = [15, 9]\n[material.a]\npixel = 'grow.hlsl'\nvalues.last = "
                     "'@target.screen.previous'\n[[pass]]\nfullscreen = 'a'\n");
    }
};

TEST_F(Sequences, AnyRangeGivesTheBytesOfAWholeRun) {
    ASSERT_EQ(fxlab("render . --frames 0:5 -o whole-%02d.png").status, 0);
    EXPECT_NEAR(loadImage(folder / "whole-05.png", {}).texel(0, 0).r, 6.0 / 16, 0.005);
    const Outcome parts = runIn(folder, "HOME=. parallel --will-cite " FXLAB_PROGRAM
                                        " render . --frames {} -o part-%02d.png ::: 0:1 2:2 3:5");
    ASSERT_EQ(parts.status, 0) << parts.err;
    for (int frame = 0; frame <= 5; ++frame)
        EXPECT_EQ(folder.read(fmt::format("part-0{}.png", frame)),
                  folder.read(fmt::format("whole-0{}.png", frame)));
}

TEST_F(Sequences, ResumeSkipsFinishedFilesButNotTheirFrames) {
    folder.write("1.png", "finished");
    ASSERT_EQ(fxlab("render . --frames 0:2 --resume -o %d.png").status, 0);
    EXPECT_EQ(folder.read("1.png"), "finished");
    EXPECT_NEAR(loadImage(folder / "2.png", {}).texel(0, 0).r, 3.0 / 16, 0.005);
}

TEST_F(Sequences, AVideoHoldsEachFrameWhateverItsName) {
    for (const std::string name : {"-a: $(b).mp4", "-a: $(b).gif"}) {
        const Outcome outcome = fxlab("render . --frames 2:7 --fps 10 '--output=" + name + "'");
        ASSERT_EQ(outcome.status, 0) << outcome.err;
        const std::string firstPixels =
            runIn(folder,
                  "ffmpeg -i 'file:" + name + "' -vf format=rgb24,crop=1:1:0:0 -f rawvideo -")
                .out;
        ASSERT_EQ(firstPixels.size(), 6U * 3);
        EXPECT_NEAR(static_cast<uint8_t>(firstPixels[15]), 8 * 16, 6);
    }
    const Outcome missing =
        runIn(folder, "PATH=/nowhere " FXLAB_PROGRAM " render . --frames 0:1 -o a.mp4");
    EXPECT_EQ(missing.status, 3);
    EXPECT_TRUE(contains(missing.err, "ffmpeg did not start"));
}

TEST_F(Sequences, AVideoThatCannotBeFinishedLeavesTheOldOne) {
    for (const std::string name : {"old.mp4", "old.gif"}) {
        folder.write(name, "precious");
        const Outcome outcome =
            runIn(folder, "ulimit -f 1; MESA_SHADER_CACHE_DISABLE=true " FXLAB_PROGRAM
                          " render . --frames 0:3 -o " +
                              name);
        EXPECT_EQ(outcome.status, 3) << outcome.err;
        EXPECT_EQ(folder.read(name), "precious");
    }
}

TEST_F(Sequences, AFastGifKeepsItsLength) {
    ASSERT_EQ(fxlab("render . --frames 0:59 --fps 60 -o a.gif").status, 0);
    EXPECT_NEAR(
        std::stod(
            runIn(folder, "ffprobe -v error -show_entries format=duration -of csv=p=0 a.gif").out),
        1, 0.03);
}

TEST_F(Sequences, AnInterruptLeavesOnlyWholeFiles) {
    makeFolders(folder / "out");
    runIn(folder, FXLAB_PROGRAM " render . --frames 0:9999999 -o out/%d.png & until [ -e out/3.png "
                                "] || ! kill -0 $!; do sleep 0.05; done; kill $!; wait");
    ASSERT_GE(filesUnder(folder / "out").size(), 4U);
    for (const std::string& file : filesUnder(folder / "out"))
        EXPECT_EQ(loadImage(file, {}).width, 15U);
}

TEST_F(Commands, AFrameThatTakesTooLongIsGivenUp) {
    folder.write("slow.hlsl", "float4 main(float4 p : SV_Position) : SV_Target { while (p.x < "
                              "1e30) p.x = sin(p.x) + p.y; return p; }");
    const Outcome outcome = fxlab("render slow.hlsl --timeout 0.2 -o out.png");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, "a frame took more than 0.2 seconds"));
    EXPECT_FALSE(isFile(folder / "out.png"));
}

TEST_F(Commands, CheckCountsEntryPointsAndPassesOverIncludes) {
    folder.write("s/part.fx", "float4 tinted(float4 c) { return c * tint; }");
    folder.write("s/helper.hlsl", "float twice(float x) { return 2 * x; }");
    folder.write("s/Tool.cs", "using System;");
    folder.write("s/glsl.frag",
                 "#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(1); }");
    folder.write("s/both.hlsl", "float4 tint;\n#include \"part.fx\"\n"
                                "float4 VS(float4 p : POSITION) : SV_Position { return p; }\n"
                                "float4 PS() : SV_Target { float3 c = tinted(1); return c.x; }");
    Outcome outcome = fxlab("check s");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out, "ok   s/both.hlsl: VS (vs)\nok   s/both.hlsl: PS (ps)\nok   "
                           "s/glsl.frag: main (ps)\n3 passed, 0 failed\n");
    EXPECT_TRUE(contains(outcome.err, "s/both.hlsl:4:38: warning: implicit truncation"));
    EXPECT_TRUE(fxlab("check s --stage vs").out.ends_with("\n1 passed, 0 failed\n"));
    EXPECT_TRUE(contains(fxlab("check s/helper.hlsl --entry twice --stage ps").err,
                         "'x' needs a semantic"));
    EXPECT_EQ(fxlab("check s --stage xs").status, 2);

    outcome = fxlab("check uv.hlsl red.hlsl missing.hlsl --json");
    EXPECT_EQ(outcome.status, 1);
    const auto results = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(results["passed"], 1);
    EXPECT_EQ(results["failed"], 2);
    EXPECT_EQ(results["diagnostics"][0]["message"], "'BLUE' is not declared");
    EXPECT_EQ(fxlab("check uv.hlsl -D BLUE").status, 0);
}

TEST_F(Commands, CheckLinksTheStagesOfATechnique) {
    folder.write("a.fx", "float4 V() : SV_Position { return 0; } float4 P(float4 c : COLOR) : "
                         "SV_Target { return c; }"
                         "technique T { pass { VertexShader = compile vs_4_0 V(); PixelShader = "
                         "compile ps_4_0 P(); } }");
    const Outcome outcome = fxlab("check a.fx");
    EXPECT_TRUE(outcome.out.ends_with("FAIL a.fx: technique T\n2 passed, 1 failed\n"));
    EXPECT_TRUE(contains(outcome.err, "takes COLOR0, but the vertex shader 'V'"));
}

TEST_F(Commands, CompileWritesSpirvThatASceneCanUseByName) {
    folder.write("two.hlsl", "float gain; float2x2 m; float4 A() : SV_Target { return 0; }"
                             "float4 B() : SV_Target { return float4(gain, m._12, m._21, 1); }");
    const Outcome unsure = fxlab("compile two.hlsl -o b.spv");
    EXPECT_EQ(unsure.status, 2);
    EXPECT_TRUE(contains(unsure.err, "--entry: A, B"));
    EXPECT_EQ(fxlab("compile two.hlsl --entry C --stage ps -o b.spv").status, 1);
    EXPECT_FALSE(isFile(folder / "b.spv"));
    ASSERT_EQ(fxlab("compile two.hlsl --entry B --stage ps -o b.spv").status, 0);
    EXPECT_EQ(render("b.spv --set values.gain=1 --set 'values.m=[[0, 1], [0, 0]]'").texel(0, 0),
              Vec4(1, 1, 0, 1));
}

TEST_F(Commands, ReflectShowsPaddingAndWritesMatchingStructs) {
    folder.write(
        "a.hlsl",
        "struct L { float3 p; float r; float2 c; };"
        "cbuffer C : register(b2) { float2 a; float3 b; float list[2]; float tail; L near[2]; bool "
        "new;"
        "row_major float2x3 m; double d; L L2[2]; float4 e; } Texture2D t : register(t4);");
    const std::string text = fxlab("reflect a.hlsl").out;
    EXPECT_TRUE(contains(
        text,
        "       0      8  float2 a\n       8      8  (padding)\n      16     12  float3 b\n"));
    EXPECT_TRUE(contains(text, "Texture2D<float4> t : register(t4)"));
    const auto buffer = nlohmann::json::parse(fxlab("reflect a.hlsl --json").out)["cbuffers"][0];
    EXPECT_EQ(buffer["register"], 2);
    EXPECT_EQ(buffer["size"], 256);
    EXPECT_EQ(
        buffer["variables"][3],
        nlohmann::json::parse(R"({"name": "tail", "type": "float", "offset": 52, "size": 4})"));

    folder.write(
        "a.cpp",
        "#include \"a.hpp\"\nstatic_assert(offsetof(C, tail) == 52 && offsetof(C, new_) == 120 && "
        "offsetof(C, d) == 160 && offsetof(C, L2[1].c) == 224 && sizeof(C) == 256);");
    const Outcome built =
        fxlab("reflect a.hlsl --cpp > a.hpp && c++ -Wall -Werror -fsyntax-only a.cpp");
    EXPECT_EQ(built.status, 0) << built.err;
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
