#include "base/file.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "hlsl/build.hpp"
#include "hlsl/module.hpp"

#include <atomic>

namespace fxlab::test {
namespace {

std::shared_ptr<const hlsl::Module> analyzeText(const std::string& text,
                                                const std::string& name = "test.hlsl") {
    LoadLog log;
    const hlsl::ParseOptions options{.includeFolders = {projectPath("stdlib")}};
    return hlsl::analyze(std::make_shared<const Source>(Source{name, text}), options, log);
}

/// Each error must be on a line that ends in "//! " and a part of its message, and the reverse.
void expectMarkedErrors(const std::string& text) {
    std::vector<std::string> lines = split(text, '\n');
    const auto module = analyzeText(text);
    for (const Diagnostic& error : module->errors) {
        std::string& line = lines.at(error.location.line - 1);
        const size_t mark = line.find("//! ");
        EXPECT_TRUE(mark != line.npos && contains(error.message, line.substr(mark + 4)))
            << formatDiagnostic(error) << "in:\n"
            << text;
        line.clear();
    }
    for (const std::string& line : lines)
        EXPECT_EQ(line.find("//! "), line.npos) << "no error on: " << line << "\nin:\n" << text;
}

TEST(Recovery, ASyntaxErrorHidesNoTypeError) {
    expectMarkedErrors(R"(
float4 tint //! expected ';'
float4 shade(float3 n)
{
    float a = ; //! expected an expression
    float4 b = n; //! cannot convert float3 to float4
    if (a > 1 { //! expected ')'
        b = n.xyzw; //! not a swizzle
    }
    a = dot(n n); //! expected ')'
    return b * a * tint + missing; //! 'missing' is not declared
}
float broken(float x, , float y) //! expected a type
{
    return x + y + z; //! 'z' is not declared
}
float use() { return broken(1, 2, 3) + shade(0).q; } //! not a swizzle
)");
}

TEST(Recovery, EachOperandHasItsOwnError) {
    expectMarkedErrors(R"(
float f() {
    return lerp(first, //! 'first' is not declared
                second, //! 'second' is not declared
                0.5).x + 1;
}
void g(flaot a) { //! unknown type 'flaot'
    int2 b = a;
    int3 c = b; //! cannot convert int2 to int3
}
)");
}

TEST(Recovery, WhatIsBrokenGivesNoErrorWhereItIsUsed) {
    expectMarkedErrors(R"(
struct Light {
    float3 color;
    flaot range; //! unknown type 'flaot'
    float3 ; //! expected a name
};
static const int count = 2 +; //! expected an expression
static const int twice = count * 2;
Light lights[twice];
typedef Vec3 Normal; //! unknown type 'Vec3'
float4 main(Normal n : NORMAL) : SV_Target {
    Light l = {1, 2, 3, 4, 5, 6, 7};
    switch (1) { case count: break; }
    return l.range * l.direction.x * lights[0].color.x * n.x;
}
)");
}

TEST(Recovery, AHalfTypedLineLeavesTheNextAlone) {
    for (const char* half : {"input.", "float3", "float3 v =", "float3 v = input.uv *", "sin(",
                             "lerp(1, 2,", "if (", "for (int i = 0;", "input.uv[", "return"}) {
        const auto module = analyzeText(fmt::format(R"(struct In {{ float2 uv : UV; }};
float4 main(In input) : SV_Target {{
    {}
    float level = input.uv.x;
    return level + absent;
}})",
                                                    half));
        ASSERT_EQ(module->errors.size(), 2) << half << '\n' << Error(module->errors).what();
        EXPECT_LE(module->errors[0].location.line, 4) << half;
        EXPECT_EQ(module->errors[1].message, "'absent' is not declared") << half;
    }
    for (const char* half : {"float4", "float4 helper(", "float4 helper(float a", "struct S",
                             "struct S { int a; }", "cbuffer", "cbuffer C : register(b0)",
                             "Texture2D t :", "[numthreads(1,", "float x < int a = 1;"}) {
        const auto module = analyzeText(
            std::string(half) + "\nfloat next() { return 1; }\nfloat last() { return next(1); }");
        ASSERT_EQ(module->errors.size(), 2) << half << '\n' << Error(module->errors).what();
        EXPECT_TRUE(contains(module->errors[1].message, "'next' cannot take (int)")) << half;
    }
}

TEST(Recovery, AMissingBraceGivesOneError) {
    const std::string rest = R"(
float scale;
float after() { return scale + before(1); }
float4 wrong() { return float3(1, 2, 3); } //! cannot convert
)";
    for (const char* start : {R"(
float before(float x)
{ //! this '{' has no matching '}'
    if (x > 0) {
        x = 1;
    }
    return x;
)",
                              R"(
float before(float x) {
    if (x > 0) { //! this '{' has no matching '}'
        float y = 1;
    else {
        x = 2;
    }
    float y = 3;
    return y;
})",
                              R"(
struct S { //! this '{' has no matching '}'
    float a;
;
float before(float x) { S s = {x}; return s.a; })",
                              R"(
float before(float x) //! expected '{'
    float y = x;
    return y;
})",
                              R"(
float before(float x) {
    for (int i = 0; i < 2; ++i) //! expected '{', to match the '}' on line 6
        float y = x;
        x += y;
    }
    return x;
})",
                              R"(
float before(float x) {
    x += 1;
    } //! this '}' has no matching '{'
    return x;
})",
                              R"(
float before(float x) { //! this '{' has no matching '}'
return x;
float other() { return 1; })"})
        expectMarkedErrors(start + rest);
}

TEST(Recovery, AMissingIncludeGivesOneError) {
    expectMarkedErrors(R"(
#include "lights.hlsli" //! cannot find the include
DECLARE_TEXTURE(albedo, 0);
cbuffer C { Light lights[LIGHT_COUNT]; float3 eye; };
float4 main(Surface s) : SV_Target {
    float4 c = shade(lights[0], (Surface)s) * exposure;
    return eye; //! cannot convert float3 to float4
}
)");
}

TEST(Recovery, GoesOnAfterThePreprocessorsErrors) {
    expectMarkedErrors(R"(
#define SQUARE(x) ((x) * (x))
float a() { return SQUARE(1, 2); } //! takes 1 arguments, not 2
float b() { return SQUARE(1; } //! lack a closing ')'
float2x2 c() { return SQUARE(float3(1, 2, 3)); } //! cannot convert
float d() { /* return 1; } //! this comment is never closed
)");
}

TEST(Recovery, GoesOnWithinEffects) {
    expectMarkedErrors(R"(
SamplerState s { Filter = ; AddressU = WRAP; }; //! expected an expression
float4 ps() : SV_Target { return 1; }
technique11 T {
    pass A { SetPixelShader(CompileShader(ps_5_0, ps()) } //! expected ')'
    pas B { } //! expected 'pass'
    pass C { SetPixelShader(CompileShader(ps_5_0, qs())); } //! there is no function 'qs'
}
)");
}

TEST(Recovery, AModuleWithErrorsIsNotCompiled) {
    const hlsl::StageSource source{analyzeText(mainWith("return 1 +;")), {"main", Stage::Pixel}};
    LoadLog log;
    EXPECT_EQ(hlsl::findEntryPoints(*source.module).size(), 1);
    EXPECT_TRUE(contains(errorOf([&] {
                             hlsl::compile({&source, 1}, {}, log);
                         }),
                         "expected an expression"));
}

/// Analyses each prefix of a file that ends with a token. Gives how many there are.
size_t analyzePrefixes(const std::string& path) {
    const auto source = readSource(path);
    const std::string& text = source->text;
    hlsl::TextArena texts;
    const hlsl::Tokens tokens = hlsl::tokenize(text, texts.keep(source), texts);
    size_t lineStart = 0;
    uint32_t line = 1;
    int openBraces = 0;
    bool inDirective = false;
    for (const hlsl::Token& token : tokens) {
        for (; line < token.at.line; ++line)
            lineStart = text.find('\n', lineStart) + 1;
        const size_t end =
            text.find(token.text, lineStart + token.at.column - 1) + token.text.size();
        const auto module = analyzeText(text.substr(0, end), path);
        hlsl::findEntryPoints(*module);
        inDirective = token.startsLine ? token.is("#") : inDirective;
        openBraces += inDirective ? 0 : token.is("{") - token.is("}");
        if (openBraces > 0) {
            EXPECT_FALSE(module->errors.empty()) << path << ':' << line;
        }
    }
    return tokens.size();
}

TEST(Recovery, EveryPrefixOfEveryExampleGivesAModule) {
    std::vector<std::string> paths = filesUnder(projectPath("examples"));
    std::erase_if(paths, [](const std::string& path) {
        return !extensionOf(path).starts_with(".hlsl") && extensionOf(path) != ".fx";
    });
    std::atomic<size_t> prefixes = 0;
    parallelFor(paths.size(), [&](size_t i) { prefixes += analyzePrefixes(paths[i]); });
    EXPECT_GT(prefixes, 5000);
}

} // namespace
} // namespace fxlab::test
