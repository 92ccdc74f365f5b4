#include "lsp/editor.hpp"

namespace fxlab::test {
namespace {

constexpr const char* vertexShader = R"(struct Out {
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
};
Out main(float4 p : POSITION) { Out o = {p, p.xy}; return o; })";

std::string pixelShaderTaking(const std::string& input) {
    return "float4 main(float4 p : SV_Position, " + input + ") : SV_Target { return v.x; }";
}

TEST(Diagnostics, FollowTheUnsavedText) {
    Editor editor;
    editor.folder.write("a.hlsl", "this is not what the editor has");
    editor.edit("a.hlsl",
                "float4 main() : SV_Target {\n float3 c = float4(1, 1, 1, 1)\n return tnit; }");
    EXPECT_EQ(editor.problems("a.hlsl"),
              "error at '': expected ';'\nerror at 'tnit': 'tnit' is not declared\n"
              "warning at 'float4': implicit truncation from float4 to float3\n");
    editor.edit("a.hlsl", "float4 main(float2 uv) : SV_Target { return 1; }");
    EXPECT_TRUE(contains(editor.problems("a.hlsl"), "error at 'uv': 'uv' needs a semantic"));
    editor.close("a.hlsl");
    EXPECT_EQ(editor.problems("a.hlsl"), "");
}

TEST(Diagnostics, CheckAnIncludeInItsUsersContext) {
    Editor editor;
    const std::string header = "float4 shade(Surface s) { return s.color * GAIN; }";
    editor.folder.write("lib/shade.hlsli", header);
    editor.folder.write("main.hlsl", "struct Surface { float4 color; };\n#define GAIN 2\n"
                                     "#include \"lib/shade.hlsli\"\n"
                                     "float4 main() : SV_Target { return shade((Surface)1); }");
    editor.edit("lib/shade.hlsli", header);
    EXPECT_EQ(editor.problems("lib/shade.hlsli"), "");
    EXPECT_EQ(editor.complete("float4 shade(Surface s) { return s.$ }", "lib/shade.hlsli"),
              Strings{"color"});

    // The user sees the include's unsaved text, and shows its error on the line that includes it.
    editor.edit("main.hlsl", editor.folder.read("main.hlsl"));
    EXPECT_TRUE(contains(editor.problems("main.hlsl"),
                         "error at '\"lib/shade.hlsli\"': in shade.hlsli:1: expected"));
    editor.edit("lib/shade.hlsli", header);
    EXPECT_EQ(editor.problems("main.hlsl"), "");
    editor.edit("main.hlsl", "float x;");
    EXPECT_TRUE(contains(editor.problems("lib/shade.hlsli"), "unknown type 'Surface'"));
}

TEST(Diagnostics, TakeDefinesAndFoldersFromTheSettings) {
    Editor editor(Json{{"defines", {{"COUNT", 2}}}, {"includeFolders", Json::array({"lib"})}});
    editor.folder.write("lib/far.hlsli", "float far[COUNT];");
    editor.edit("src/a.hlsl", "#include <far.hlsli>\n#include \"fxlab/noise.hlsli\"\n#if COUNT != "
                              "2\n#error wrong\n#endif");
    EXPECT_EQ(editor.problems("src/a.hlsl"), "");
    const Json settings = {{"defines", Json::array({"COUNT=3"})},
                           {"includeFolders", Json::array({"lib"})}};
    editor.notify("workspace/didChangeConfiguration", {{"settings", {{"fxlab", settings}}}});
    EXPECT_EQ(editor.problems("src/a.hlsl"), "error at 'error': #error wrong\n");
}

TEST(Diagnostics, TakeDefinesFromTheSceneBesideTheFile) {
    Editor editor;
    const auto sceneWith = [](const std::string& defines) {
        return "format = 1\ndefines = { A = 1 }\n[material.m]\npixel = \"a.hlsl\"\n" + defines +
               "\n[[pass]]\nfullscreen = \"m\"\n";
    };
    editor.folder.write("scene.toml", sceneWith("defines = { B = 2 }"));
    editor.edit("a.hlsl", "float4 main() : SV_Target { return A + B + FXLAB_POINT_LIGHTS; }");
    EXPECT_EQ(editor.problems("a.hlsl"), "");
    editor.edit("scene.toml", sceneWith("cul = \"none\""));
    EXPECT_TRUE(contains(editor.problems("a.hlsl"), "error at 'B': 'B' is not declared"));
    EXPECT_TRUE(contains(editor.problems("scene.toml"), "error at 'cul'"));
    editor.edit("Cargo.toml", "[package]\nname = 1");
    EXPECT_EQ(editor.problems("Cargo.toml"), "");
}

TEST(Diagnostics, MarkAMismatchInBothStages) {
    Editor editor;
    editor.folder.write("light_vs.hlsl", vertexShader);
    editor.folder.write("other_vs.hlsl", vertexShader);
    editor.edit("light_ps.hlsl", pixelShaderTaking("float3 v : NORMAL"));
    EXPECT_TRUE(contains(editor.problems("light_ps.hlsl"),
                         "warning at 'v': the pixel shader 'main' takes NORMAL0"));
    EXPECT_TRUE(contains(editor.problems("light_vs.hlsl"),
                         "warning at 'main': the pixel shader 'main' takes NORMAL0"));
    EXPECT_EQ(editor.problems("other_vs.hlsl"), "");

    editor.edit("light_ps.hlsl", pixelShaderTaking("uint2 v : TEXCOORD0"));
    EXPECT_TRUE(contains(editor.problems("light_vs.hlsl"), "warning at 'uv'"));
    editor.edit("light_vs.hlsl", vertexShader);
    EXPECT_TRUE(contains(editor.problems("light_vs.hlsl"), "as another type"));
    editor.edit("light_ps.hlsl", pixelShaderTaking("float2 v : TEXCOORD0"));
    EXPECT_EQ(editor.problems("light_vs.hlsl") + editor.problems("light_ps.hlsl"), "");
}

TEST(Diagnostics, AMismatchInAScenesMaterialIsAnError) {
    Editor editor;
    editor.folder.write("one.hlsl", vertexShader);
    editor.folder.write("scene.toml",
                        "format = 1\n[material.m]\nvertex = \"one.hlsl\"\npixel = \"two.hlsl\"");
    editor.edit("two.hlsl", pixelShaderTaking("float3 v : NORMAL"));
    EXPECT_TRUE(contains(editor.problems("two.hlsl"), "error at 'v'"));
    EXPECT_TRUE(contains(editor.problems("one.hlsl"), "error at 'main'"));
    editor.close("two.hlsl");
    EXPECT_EQ(editor.problems("one.hlsl"), "");
}

TEST(Diagnostics, KnowShadertoysInputs) {
    Editor editor;
    editor.edit("toy.hlsl", "void mainImage(out float4 c, float2 p) { c = iTime + iTiem; }");
    EXPECT_TRUE(editor.problems("toy.hlsl").starts_with("error at 'iTiem'"));
    const Json fix =
        editor.ask("codeAction",
                   {{"context", {{"diagnostics", editor.diagnostics[editor.uriOf("toy.hlsl")]}}}});
    EXPECT_EQ(fix.at(0).at("edit").at("changes").at(editor.uriOf("toy.hlsl")).at(0).at("newText"),
              "iTime");
}

TEST(Diagnostics, FindNothingInTheExamples) {
    Editor editor;
    size_t files = 0;
    for (const std::string& path : filesUnder(projectPath("examples"))) {
        if (!lsp::isShaderFile(path) && fileNameOf(path) != "scene.toml")
            continue;
        editor.edit(path, readSource(path)->text);
        EXPECT_EQ(editor.problems(path), "") << path;
        editor.close(path);
        ++files;
    }
    EXPECT_GT(files, 40);
}

} // namespace
} // namespace fxlab::test
