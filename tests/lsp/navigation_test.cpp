#include "lsp/editor.hpp"

namespace fxlab::test {
namespace {

constexpr const char* commonHeader = R"(struct Vertex { float4 position : SV_Position; };
float gain;
#define LOUD (gain * 2)
float scale(float x);
float scale(float x) { return x * gain; }
float2 scale(float2 x) { return x; })";

class Navigation : public ::testing::Test {
protected:
    void SetUp() override {
        editor.folder.write("lib/common.hlsli", commonHeader);
        editor.folder.write(
            "deep/er/other.hlsl",
            "#include \"../../lib/common.hlsli\"\n"
            "float4 main(Vertex v) : SV_Target { float gain = 1; return ::gain + gain; }");
        editor.folder.write("unrelated.hlsl",
                            "float gain; float4 main() : SV_Target { return gain; }");
    }

    void editMain(const std::string& body) {
        editor.edit("a.hlsl",
                    "#include \"lib/common.hlsli\"\nfloat4 main(Vertex v) : SV_Target {\n" + body +
                        "\n}");
    }

    Strings definitionOf(const std::string& body) {
        editMain(body);
        return editor.places(editor.ask("definition"));
    }

    /// The places that are renamed, or the reason why none is.
    Strings rename(const std::string& name) {
        const Json result = editor.ask("rename", {{"newName", name}});
        if (result.is_string())
            return {result.get<std::string>()};
        Json locations;
        for (const auto& [uri, edits] : result.at("changes").items()) {
            for (const Json& edit : edits)
                locations.push_back({{"uri", uri}, {"range", edit.at("range")}});
        }
        return editor.places(locations);
    }

    Editor editor;
};

TEST_F(Navigation, LeadsToDefinitions) {
    EXPECT_EQ(definitionOf("return v.posi$tion;"), Strings{"common.hlsli:1:position"});
    EXPECT_EQ(definitionOf("$Vertex w = v;"), Strings{"common.hlsli:1:Vertex"});
    EXPECT_EQ(definitionOf("return scale$(1.0);"), Strings{"common.hlsli:5:scale"});
    EXPECT_EQ(definitionOf("return $scale(v.position.xy).x;"), Strings{"common.hlsli:6:scale"});
    EXPECT_EQ(definitionOf("return $scale(missing, "), Strings{"common.hlsli:5:scale"});
    EXPECT_EQ(definitionOf("return $LOUD;"), Strings{"common.hlsli:3:LOUD"});
    EXPECT_EQ(definitionOf("float gain = 1;\nreturn $gain;"), Strings{"a.hlsl:3:gain"});
    EXPECT_EQ(definitionOf("return $sin(1);"), Strings{});
    editor.edit("a.hlsl", "#include \"lib/$common.hlsli\"");
    EXPECT_EQ(editor.places(editor.ask("definition")), Strings{"common.hlsli:1:"});
}

TEST_F(Navigation, FindsAndRenamesInEveryUserOfAnInclude) {
    editMain("return $gain + LOUD;");
    const Strings all = {"a.hlsl:3:gain", "other.hlsl:2:gain", "common.hlsli:2:gain",
                         "common.hlsli:3:gain", "common.hlsli:5:gain"};
    EXPECT_EQ(editor.places(editor.ask("references")), all);
    EXPECT_EQ(editor.ask("references", {{"context", {{"includeDeclaration", false}}}}).size(), 4);
    EXPECT_EQ(editor.ask("documentHighlight").size(), 1);
    EXPECT_EQ(rename("volume"), all);

    editMain("return $scale(1.0);");
    EXPECT_EQ(rename("grow"),
              (Strings{"a.hlsl:3:scale", "common.hlsli:4:scale", "common.hlsli:5:scale"}));
}

TEST_F(Navigation, RenamesWhatIsNamedIndirectly) {
    editor.edit("b.hlsl", "void $Edges() {}\n[patchconstantfunc(\"Edges\")] void HS() {}");
    EXPECT_EQ(rename("Factors"), (Strings{"b.hlsl:1:Edges", "b.hlsl:2:Edges"}));
    const std::string classes =
        "interface I { int get(); };\nclass C : I { int get(); };\nint C::get() { return 1; }\n";
    editor.edit("b.hlsl", classes + "int f(I i) { return i.$get(); }");
    EXPECT_EQ(rename("read"),
              (Strings{"b.hlsl:1:get", "b.hlsl:2:get", "b.hlsl:3:get", "b.hlsl:4:get"}));
    editor.edit("b.hlsl", classes + "static $C c;");
    EXPECT_EQ(rename("D"), (Strings{"b.hlsl:2:C", "b.hlsl:3:C", "b.hlsl:4:C"}));
}

TEST_F(Navigation, RefusesARenameThatWouldChangeTheMeaning) {
    const std::tuple<const char*, const char*, const char*> cases[] = {
        {"float $a = 1; return a;", "2x", "not a valid name"},
        {"float $a = 1; return a;", "float3", "a word of HLSL itself"},
        {"float $a = 1; float b = 2; return b;", "b", "already means something else"},
        {"float $a = 1; return gain;", "gain", "already means something else"},
        {"float $a = 1; return sin(a);", "sin", "already means something else"},
        {"float $a = 1; return a;", "LOUD", "already means something else"},
        {"return $gain;", "x", "common.hlsli:4: 'x' already means"},
        {"struct S { int $a, b; };", "b", "already means something else"},
        {"return $sin(1);", "sine", "not declared in a file"},
        {"#define JOIN(a, b) a##b\nfloat $xy = 1; return JOIN(x, y);", "z", "with ##"}};
    for (const auto& [body, name, reason] : cases) {
        editMain(body);
        EXPECT_TRUE(contains(rename(name).at(0), reason)) << body;
    }
    editor.edit("b.hlsl",
                "#include \"fxlab/noise.hlsli\"\nstatic float n = $gradientNoise(float2(1, 1));");
    EXPECT_TRUE(contains(editor.ask("prepareRename").dump(), "belongs to the standard library"));
}

TEST(Symbols, AreNestedAsTheTextIs) {
    Editor editor(nullptr, {{"textDocument",
                             {{"documentSymbol", {{"hierarchicalDocumentSymbolSupport", true}}}}}});
    editor.folder.write("b.hlsli", "float elsewhere;");
    editor.edit("a.fx", "#include \"b.hlsli\"\ncbuffer C { float a, b; }\n#define M\nstruct S { "
                        "int n; void f() {} };\n"
                        "float4 PS() : SV_Target { int local; }\ntechnique11 T { pass P {} }");
    Strings names;
    for (const Json& symbol : editor.ask("documentSymbol")) {
        names.push_back(symbol.at("name"));
        for (const Json& child : symbol.at("children"))
            names.back() += " " + child.at("name").get<std::string>();
    }
    EXPECT_EQ(names, (Strings{"C a b", "M", "S n f", "PS", "T P"}));
    EXPECT_EQ(editor.request("workspace/symbol", {{"query", "ELSE"}}).at(0).at("name"),
              "elsewhere");
}

class SceneValues : public ::testing::Test {
protected:
    void SetUp() override {
        editor.folder.write("water.hlsl", "struct Wave { float height; float2 heading; };\n"
                                          "cbuffer Sea { Wave waves[2]; float depth; }\n"
                                          "Texture2D foam; static float hidden;\n"
                                          "#ifdef ICE\nfloat frost;\n#endif\n"
                                          "float4 PS() : SV_Target { return depth; }");
        editor.folder.write("sky.hlsl", "float haze; float4 main() : SV_Target { return haze; }");
    }

    static std::string sceneWith(const std::string& rest) {
        return "format = 1\n[material.sky]\npixel = \"sky.hlsl\" # values\n[material.water]\n"
               "pixel = \"water.hlsl:PS\"\n" +
               rest;
    }

    Strings complete(const std::string& rest) {
        return editor.complete(sceneWith(rest), "scene.toml");
    }

    Editor editor;
};

TEST_F(SceneValues, CompleteTheShadersVariables) {
    const Strings water = {"waves", "depth", "foam", "Sea"};
    for (const char* rest :
         {"values = { $", "values = { depth = [1, 2], f$ }", "values.$",
          "[material.water.values]\nde$", "[object.lake]\nmaterial = \"water\"\nvalues = { $ }"})
        EXPECT_EQ(complete(rest), water) << rest;
    EXPECT_EQ(complete("values = { waves = [{ height = 1 },\n  { $ }] }"),
              (Strings{"height", "heading"}));
    EXPECT_EQ(complete("values = { Sea = { $ } }"), (Strings{"waves", "depth"}));
    EXPECT_TRUE(has(complete("defines = { ICE = 1 }\nvalues = { $ }"), "frost"));
    EXPECT_TRUE(has(complete("[values]\n$"), "haze"));
    EXPECT_TRUE(has(complete("[material.plain]\nvalues = { $ }"), "roughness"));
    for (const char* rest : {"$", "values = { depth = $ }", "values = {}\n$", "[values]\n# $"})
        EXPECT_EQ(complete(rest), Strings{}) << rest;
}

TEST_F(SceneValues, LeadToTheShader) {
    editor.edit("scene.toml", sceneWith("values = { waves = { hei$ght = 1 } }"));
    EXPECT_EQ(editor.places(editor.ask("definition")), Strings{"water.hlsl:1:height"});
    EXPECT_TRUE(
        contains(editor.hover(sceneWith("[values]\n$haze = 1"), "scene.toml"), "float haze"));
    editor.edit("scene.toml", sceneWith("[material.ice]\npixel = \"wa$ter.hlsl:PS\""));
    EXPECT_EQ(editor.places(editor.ask("definition")), Strings{"water.hlsl:7:PS"});
}

} // namespace
} // namespace fxlab::test
