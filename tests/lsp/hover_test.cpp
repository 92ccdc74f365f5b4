#include "frame/loaded_scene.hpp"
#include "lsp/editor.hpp"
#include "lsp/features/binding.hpp"
#include "lsp/features/semantic_tokens.hpp"

namespace fxlab::test {
namespace {

/// By the packing rules: `eye` cannot straddle a register, and each array element starts one.
const std::string frameBuffer = R"(struct Fog { float start; float4 color; };
cbuffer Frame : register(b1) {
    float2 wind; // Metres a second.
    float3 eye;
    float weights[2];
    float4x4 gWorldViewProj;
    Fog fog;
    float gain = 2;
};
)";

std::string withCursorOn(std::string text, const std::string& word) {
    return text.insert(text.rfind(word), "$");
}

TEST(Hover, GivesTypesAndComments) {
    Editor editor;
    const std::string text = R"(
#define TWICE(x) ((x) * 2)
static const int count = TWICE(3);
Texture2D<float2> map; SamplerState s;
// Fades with distance.
// It never reaches zero.
float fade(in float d, out int n) { n = 1; return 1 / d; }
[earlydepthstencil]
float4 main(float3 p : TEXCOORD1) : SV_Target {
    int n;
    return lerp(p.zx, map.Sample(s, p.xy), fade(count, n)).x;
})";
    const std::pair<const char*, const char*> cases[] = {
        {"count", "static const int count = 6"},
        {"TWICE", "#define TWICE(x) ((x) * 2)"},
        {"fade", "float fade(float d, out int n)\n\nFades with distance.\nIt never reaches zero."},
        {"p.xy", "float3 p : TEXCOORD1"},
        {"zx", "float2 zx"},
        {"lerp", "float2 lerp(float2 a, float2 b, float2 t)\n\nBlends linearly"},
        {"Sample(", "float2 Sample(SamplerState s, float2 coordinate"},
        {"TEXCOORD1", "the mesh's texture coordinates"},
        {"earlydepth", "before the pixel shader"},
        {"return", "none"}};
    for (const auto& [word, expected] : cases)
        EXPECT_TRUE(contains(editor.hover(withCursorOn(text, word)), expected)) << word;
}

TEST(Hover, GivesOffsetsPaddingAndBinding) {
    Editor editor;
    const std::string text = frameBuffer + "Texture2D normalMap : register(t3); float oops = ;";
    const std::pair<const char*, const char*> cases[] = {
        {"wind", "float2 wind\n\nMetres a second.\n\nIn `Frame`: offset 0 (c0.x), 8 bytes, then 8 "
                 "bytes of padding.\n\nfxlab does not know this name"},
        {"eye", "offset 16 (c1.x), 12 bytes, then 4 bytes of padding.\n\nfxlab knows `eye`, and "
                "fills it with the camera's position."},
        {"weights",
         "offset 32 (c2.x), 20 bytes, then 12 bytes of padding. An element starts every 16 bytes."},
        {"gWorld", "the world × view × projection matrix"},
        {"color", "offset 16 within its struct, 16 bytes."},
        {"gain", "keeps its initialiser"},
        {"Frame", "176 bytes"},
        {"normalMap", "binds the model's normal map"}};
    for (const auto& [word, expected] : cases)
        EXPECT_TRUE(contains(editor.hover(withCursorOn(text, word)), expected)) << word;
    editor.edit(
        "scene.toml",
        "format = 1\n[material.m]\npixel = \"a.hlsl\"\nvalues = { Frame = { wind = [1, 2] } }");
    EXPECT_TRUE(contains(editor.hover(withCursorOn(text, "wind")),
                         "The scene sets it to `[1, 2]` (scene.toml:4)."));
}

TEST(Hover, AgreesWithTheBinderOnWhichNamesAreKnown) {
    const TempFolder folder;
    folder.write("a.hlsl", R"(
struct L { float3 direction; };
cbuffer LightBuffer { float3 position; float3 sideways; };
float g_fTime, aspect, lightCount, lightWobble, roughness, world, speed, mine : TIME;
float3 lightDir, ambientColor, eyePosW, cameraPosition[2], direction;
float4x4 viewInverse, shadowTransform, frame, bones;
L dirLight, lamp;
float4 main() : SV_Target {
    return position.x + sideways.x + g_fTime + aspect + lightCount + lightWobble + roughness + world +
        speed + mine + lightDir.x + ambientColor.x + eyePosW.x + cameraPosition[0].x + direction.x +
        viewInverse._11 + shadowTransform._11 + frame._11 + bones._11 + dirLight.direction.x +
        lamp.direction.x;
})");
    LoadLog log;
    Memo memo;
    const ShaderLoader shaders({.includeFolders = {projectPath("stdlib")}}, memo, DiskCache());
    const Node document = parseToml(readSource(folder.write(
        "scene.toml",
        "format = 1\n[material.m]\npixel = \"a.hlsl\"\n[[pass]]\nfullscreen = \"m\"")));
    const LoadedScene loaded =
        loadScene(readScene(document, {}, log), {projectPath("stdlib")}, shaders, memo, log);
    ASSERT_EQ(loaded.valuesOfSetup.at(0).size(), 21);
    for (const BoundValue& value : loaded.valuesOfSetup[0]) {
        const Variable& variable =
            *std::ranges::find(value.buffer->variables, value.path[0], &Variable::name);
        EXPECT_EQ(
            lsp::describeBinding(variable, *value.buffer, nullptr, "").starts_with("fxlab knows"),
            value.source == ValueSource::Name)
            << variable.name;
    }
}

TEST(InlayHints, ShowOffsets) {
    Editor editor;
    editor.edit("a.hlsl", frameBuffer + "float loose;");
    const Json hints =
        editor.ask("inlayHint", {{"range", lsp::toJson(lsp::TextRange{{2, 0}, {99, 0}})}});
    Strings labels;
    for (const Json& hint : hints)
        labels.push_back(hint.at("label"));
    EXPECT_EQ(labels,
              (Strings{"offset 0, then 8 bytes of padding", "offset 16, then 4 bytes of padding",
                       "offset 32, then 12 bytes of padding", "offset 64", "offset 128",
                       "offset 160, then 12 bytes of padding"}));
    EXPECT_EQ(hints.at(0).at("position"), lsp::toJson(lsp::TextPosition{2, 16}));
}

TEST(CodeActions, GiveABuffersCppStruct) {
    Editor editor;
    editor.edit("a.hlsl", withCursorOn(frameBuffer, "eye"));
    const Json command = editor.ask("codeAction").at(0).at("command");
    const std::string cpp = editor.request("workspace/executeCommand", command);
    EXPECT_TRUE(contains(cpp, "    float wind[2];\n    std::uint32_t pad8[2];\n    float eye[3];"));
    EXPECT_TRUE(contains(cpp, "static_assert(sizeof(Frame) == 176"));
    for (const std::string& text :
         {"$" + frameBuffer, std::string("cbuffer C { flaot a; $float b; }")}) {
        editor.edit("a.hlsl", text);
        EXPECT_EQ(editor.ask("codeAction"), Json::array());
    }
}

constexpr const char* conditionalText = R"(#define ON 1
struct S { float a; };
#if !ON
float no;
#endif
float f(S s) { return sin(s.a); })";

TEST(SemanticTokens, NameWhatEachWordIs) {
    Editor editor;
    editor.edit("a.hlsl", conditionalText);
    const std::vector<uint32_t> data = editor.ask("semanticTokens/full").at("data");
    Strings tokens;
    lsp::TextPosition at;
    for (size_t i = 0; i < data.size(); i += 5) {
        at = {at.line + data[i], (data[i] == 0 ? at.character : 0) + data[i + 1]};
        const lsp::TextRange range{at, {at.line, at.character + data[i + 2]}};
        tokens.push_back(fmt::format("{} {} {}",
                                     editor.textAt(editor.uriOf("a.hlsl"), lsp::toJson(range)),
                                     lsp::tokenTypes.at(data[i + 3]), data[i + 4]));
    }
    EXPECT_EQ(tokens, (Strings{"ON macro 1", "S struct 1", "a property 1", "ON macro 0",
                               "float no; comment 0", "f function 1", "S struct 0", "s parameter 1",
                               "sin function 8", "s parameter 0", "a property 0"}));
}

TEST(InactiveRegions, GoToAnEditorThatAsks) {
    Editor editor(nullptr, {{"experimental", {{"inactiveRegions", true}}}});
    editor.edit("a.hlsl", conditionalText);
    editor.wait();
    EXPECT_EQ(editor.notifications["fxlab/inactiveRegions"].at("ranges"),
              Json::array({lsp::toJson(lsp::TextRange{{3, 0}, {3, 9}})}));
    editor.edit("a.hlsl", "");
    editor.wait();
    EXPECT_EQ(editor.notifications["fxlab/inactiveRegions"].at("ranges"), Json::array());
}

} // namespace
} // namespace fxlab::test
