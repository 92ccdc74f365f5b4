#include "base/text.hpp"
#include "hlsl/library/library.hpp"
#include "hlsl/lower/semantics.hpp"
#include "lsp/editor.hpp"
#include "lsp/reference/reference.hpp"

namespace fxlab::test {
namespace {

const std::string declarations =
    R"(struct Light { float3 color; float range; float fade(float d) { return d; } };
Light lights[2];
Texture2D<float2> map;
RWStructuredBuffer<Light> list;
SamplerState smooth;
float3x2 m;
#define FIRST lights[0]
#define BLEND(a, b) ((a) + (b))
namespace Noise { float value(float2 p) { return p.x; } }
// Brightens a colour.
float3 boost(float3 color, float gain = 2) { return color * gain; }
)";

std::string inFunction(const std::string& line) {
    return declarations + "float4 main(float2 uv : TEXCOORD) : SV_Target {\n    " + line +
           "\n    float later = 1;\n    return later;\n}\nfloat last;";
}

TEST(Completion, GivesTheMembersOfAnyExpression) {
    Editor editor;
    for (const char* line : {"lights[1].$", "float x = 2 * FIRST.ra$", "if (list[uint(uv.x)].$",
                             "return sin((lights[0]).$);", "for (;;) ((Light)0).$"})
        EXPECT_EQ(editor.complete(inFunction(line)), (Strings{"color", "range", "fade"})) << line;
    EXPECT_EQ(editor.complete(inFunction("map.Sample(smooth, uv).$")),
              (Strings{"x", "y", "xy", "r", "g", "rg"}));
    EXPECT_TRUE(has(editor.complete(inFunction("boost(1).zy$")), "zyx"));
    EXPECT_TRUE(has(editor.complete(inFunction("m.$")), "_m21"));
    EXPECT_FALSE(has(editor.complete(inFunction("m.$")), "_m12"));
    EXPECT_TRUE(has(editor.complete(inFunction("map.$")), "SampleLevel"));
    EXPECT_FALSE(has(editor.complete(inFunction("map.$")), "IncrementCounter"));
    EXPECT_TRUE(has(editor.complete(inFunction("list.$")), "IncrementCounter"));
    EXPECT_EQ(editor.complete(inFunction("Noise::$")), Strings{"value"});
    EXPECT_EQ(editor.complete(inFunction("unknown.$")), Strings{});
}

TEST(Completion, GivesTheNamesInScope) {
    Editor editor;
    const Strings names =
        editor.complete(inFunction("{ int gone; } float near1 = 1; float y = l$"));
    for (const char* name : {"near1", "uv", "lights", "boost", "Light", "Noise", "FIRST", "lerp",
                             "float3", "Texture2D", "return"})
        EXPECT_TRUE(has(names, name)) << name;
    for (const char* name : {"gone", "later", "last", "gain", "range", "value"})
        EXPECT_FALSE(has(names, name)) << name;
    EXPECT_TRUE(
        has(editor.complete("void f(int n) {\n    for (int i = 0; i < n; ++i) {\n        $"), "i"));
    EXPECT_TRUE(has(editor.complete("struct S { int n; int get() { return $; } };"), "n"));
    for (const char* line : {"// l$", "/* l$ */", "float3 l$", "x = 1.$", "printf(\"l$"})
        EXPECT_EQ(editor.complete(inFunction(line)), Strings{}) << line;
}

TEST(Completion, KnowsSemanticsAttributesAndStates) {
    Editor editor;
    const std::pair<const char*, const char*> cases[] = {
        {"struct V { float4 p : $", "SV_Position"},
        {"void f(uint a : A, uint3 id : SV_$)", "SV_DispatchThreadID"},
        {"float4 f() : $\n{}", "SV_Target"},
        {"float x;\n[$", "numthreads"},
        {"[domain(\"tri\")][$", "partitioning"},
        {"void f() { [un$] for (;;) {} }", "unroll"},
        {"[partitioning(\"$\")]", "fractional_odd"},
        {"void Edges() {}\n[patchconstantfunc(\"$", "Edges"},
        {"SamplerState s : register(s0) { $ };", "AddressU"},
        {"sampler2D s = sampler_state { MinFilter = $", "LINEAR"},
        {"BlendState b { BlendEnable[0] = TRUE; SrcBlend[0] = $", "INV_SRC_ALPHA"},
        {"RasterizerState r[2] { {}, { CullMode = $", "FRONT"},
        {"technique11 T { pass P < int a = 1; > { $ } }", "SetPixelShader"},
        {"float4 PS() : SV_Target { return 1; } technique11 T { pass { "
         "SetPixelShader(CompileShader(ps_5_0, $",
         "PS"},
        {"#in$", "include"},
        {"#define FOG\n#ifdef $", "FOG"}};
    for (const auto& [text, label] : cases)
        EXPECT_TRUE(has(editor.complete(text), label)) << text;
    for (const char* text : {"static float y = 1 ? 2 : $", "float a[2]; static float y = a[$",
                             "void f(int n) { switch (n) { case 1: $"}) {
        const Strings labels = editor.complete(text);
        EXPECT_TRUE(has(labels, "lerp") && !has(labels, "SV_Target") && !has(labels, "unroll"))
            << text;
    }
}

TEST(Completion, GivesIncludePaths) {
    Editor editor;
    editor.folder.write("near.hlsli", "");
    editor.folder.write("picture.png", "");
    editor.folder.write("lib/my-noise.hlsli", "");
    EXPECT_EQ(editor.complete("#include \"$\""), (Strings{"near.hlsli", "lib/", "fxlab/"}));
    EXPECT_TRUE(has(editor.complete("#include <fxlab/$"), "lighting.hlsli"));
    EXPECT_EQ(editor.complete("#include \"lib/my-n$"), Strings{"my-noise.hlsli"});
    EXPECT_EQ(editor.textAt(editor.uriOf("a.hlsl"),
                            editor.ask("completion").at("items").at(0).at("textEdit").at("range")),
              "my-n");
}

TEST(SignatureHelp, ShowsTheParameterAtTheCursor) {
    Editor editor;
    const std::pair<const char*, const char*> cases[] = {
        {"lerp(1, float2(1, 2), $", "T t in T lerp(T a, T b, T t)"},
        {"lerp(1, max($), 2);", "T a in T max(T a, T b)"},
        {"x = boost(lights[0].color, (1 + $",
         "float gain = 2 in float3 boost(float3 color, float gain = 2)"},
        {"map.SampleLevel(smooth, $",
         "float2 coordinate in float2 SampleLevel(SamplerState s, float2 coordinate, float lod, "
         "[int2 offset], [out uint status])"},
        {"FIRST.fade($", "float d in float Light::fade(float d)"},
        {"Noise::value($", "float2 p in float Noise::value(float2 p)"},
        {"BLEND(1, $", "b in #define BLEND(a, b)"},
        {"InterlockedAdd(a, b, $", "out scalar original in void InterlockedAdd(uint target, scalar "
                                   "value, out scalar original)"}};
    for (const auto& [line, expected] : cases) {
        editor.edit("a.hlsl", inFunction(line));
        const Json help = editor.ask("signatureHelp");
        ASSERT_TRUE(help.is_object()) << line;
        const Json& signature = help.at("signatures").at(help.at("activeSignature").get<size_t>());
        EXPECT_EQ(signature.at("parameters")
                          .at(help.at("activeParameter").get<size_t>())
                          .at("label")
                          .get<std::string>() +
                      " in " + signature.at("label").get<std::string>(),
                  expected);
    }
    editor.edit("a.hlsl", inFunction("if (sin(1) > $"));
    EXPECT_TRUE(editor.ask("signatureHelp").is_null());
}

TEST(Reference, HasALineOnEveryIntrinsicAndMethod) {
    for (const std::string& name : hlsl::intrinsicNames()) {
        const lsp::Help* help = findHelp(lsp::intrinsicHelp(), name);
        ASSERT_NE(help, nullptr) << name;
        for (const hlsl::Intrinsic& overload : hlsl::findIntrinsics(name))
            EXPECT_GE(split(help->details, ' ').size(),
                      hlsl::parsePattern(overload.signature).parameters.size())
                << name;
    }
    for (const hlsl::Method& method : hlsl::allMethods())
        EXPECT_NE(findHelp(lsp::methodHelp(), method.name), nullptr) << method.name;
}

TEST(Reference, OffersOnlyWhatTheCompilerKnows) {
    for (const lsp::Help& semantic : lsp::semanticHelp()) {
        LoadLog log;
        hlsl::warnIfMisspelt({uppercase(semantic.name)}, log);
        EXPECT_TRUE(log.diagnostics().empty()) << semantic.name;
    }
    const auto assignments = [](const char* block) {
        std::string text;
        for (const lsp::Help& state : lsp::stateHelp(block)) {
            for (const std::string& value : split(state.details.empty() ? "0" : state.details, ' '))
                text += state.name.starts_with("Set")
                            ? ""
                            : fmt::format("{} = {};\n", state.name, value);
        }
        return "{\n" + text + "}";
    };
    Editor editor;
    editor.edit(
        "a.fx",
        fmt::format(
            "SamplerState s {};\nBlendState b {};\nDepthStencilState d {};\nRasterizerState r {};\n"
            "technique11 T {{ pass {{ SetBlendState(b, float4(0, 0, 0, 0), 1); "
            "SetDepthStencilState(d, 0); SetRasterizerState(r); }} pass {} }}",
            assignments("SamplerState"), assignments("BlendState"),
            assignments("DepthStencilState"), assignments("RasterizerState"), assignments("pass")));
    EXPECT_EQ(editor.problems("a.fx"), "");
}

} // namespace
} // namespace fxlab::test
