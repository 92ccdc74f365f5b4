#include "base/file.hpp"
#include "hlsl/build.hpp"

#include <cstring>

namespace fxlab::test {
namespace {

using Four = std::array<float, 4>;

/// A default value is computed by the evaluator that also compiles shaders.
Four valueOf(const std::string& declarations, const std::string& body) {
    const auto module =
        Build().parse(declarations + "\nfloat4 f() { " + body + " }\nfloat4 x = f();");
    Four value{};
    std::memcpy(value.data(), hlsl::constantBuffersOf(*module).at(0).defaults.data(), sizeof value);
    return value;
}

struct ValueCase {
    const char* declarations;
    const char* body;
    Four expected;
};

void expectValues(std::initializer_list<ValueCase> cases) {
    for (const ValueCase& each : cases) {
        Four value{};
        EXPECT_EQ(errorOf([&] { value = valueOf(each.declarations, each.body); }), "no error");
        EXPECT_EQ(value, each.expected) << each.declarations << '\n' << each.body;
    }
}

std::string repeat(const std::string& text, size_t count) {
    std::string result;
    for (size_t i = 0; i < count; ++i)
        result += text;
    return result;
}

TEST(Preprocessor, FollowsC) {
    expectValues({
        {"#define TWICE(x) ((x) * 2)\n#define F TWICE", "return F(F(1 + 2));", {12, 12, 12, 12}},
        {"#define JOIN(a, b) a##b\n#define N 4",
         "return JOIN(float, 4)(JOIN(1, 2), JOIN(, 3), JOIN(N,), 0);",
         {12, 3, 4, 0}},
        {"#define MAKE(type, ...) type(__VA_ARGS__)",
         "return MAKE(float4, 1, float2(2, 3), 4);",
         {1, 2, 3, 4}},
        {"static const int a = 1, b = 10;\n#define a (b + 2)\n#define b (a * 3)",
         "return float4(a, b, 0, 0);",
         {5, 36, 0, 0}},
        {"#define LO\\\nNG 1 + \\\n 2", "return float4(LONG, __LINE__, 0, 0);", {3, 4, 0, 0}},
        {"#if defined(A) || B || 2 + 2 != 4\n#error no\n#elif !defined A && (1 << 3) % 5 == "
         "3\n#define R 1\n#else\n#error no\n#endif",
         "return R;",
         {1, 1, 1, 1}},
        {"#if 0\nisn't \"code\n#if 1 / 0\n#bogus\n#endif\n#endif\n#if 0 && 1 / 0\n#endif\n#define "
         "R 2\n#undef R\n#ifndef R\n#define R 3\n#endif",
         "return R;",
         {3, 3, 3, 3}},
        {"#define PICK(a, b) b",
         "return PICK(1,\n#if 0\n2\n#else\n7\n#endif\n); // \\\n return 0;\n",
         {7, 7, 7, 7}},
        {"", "return float4(010, 0x1Fu, 'a', 1.5e1f) + 1.xxxx + .5.rrrr;", {9.5, 32.5, 98.5, 16.5}},
    });
    const auto module =
        Build().parse("#define SAY(x) #x\nfloat v < string s = SAY(a  \"b\") \"\\x41\\n\"; >;");
    EXPECT_EQ(std::get<std::string>(
                  hlsl::constantBuffersOf(*module)[0].variables[0].annotations[0].value),
              "a \"b\"A\n");
}

TEST(Preprocessor, FindsIncludesAsWindowsDoesAndLogsThem) {
    const TempFolder folder;
    folder.write("Lib/Once.hlsli",
                 "#pragma once\r\n#include \"sibling.hlsli\"\r\nfloat once; // caf\xE9\r\n");
    folder.write("Lib/sibling.hlsli", "float sibling;");
    folder.write("other/far.hlsli", "float far;");
    const std::string path = folder.write(
        "a.hlsl",
        "#include \"lib\\ONCE.hlsli\"\n#include \"other/../Lib/Once.hlsli\"\n#include <far.hlsli>");
    LoadLog log;
    EXPECT_TRUE(contains(errorOf([&] { hlsl::parse(readSource(path), {}, log); }),
                         "a.hlsl:3:10: error: cannot find the include 'far.hlsli'"));
    const std::vector<std::string> files = log.files();
    EXPECT_EQ(std::count(files.begin(), files.end(), folder / "far.hlsli"), 1);
    const auto module = hlsl::parse(readSource(path), {.includeFolders = {folder / "other"}}, log);
    EXPECT_EQ(hlsl::constantBuffersOf(*module)[0].variables.size(), 3);
}

TEST(Language, ComputesAsFxcDoes) {
    expectValues({
        {"", "int a = 3; a *= 0.5; return float4(a, 7 / 2, -7 % 3, (uint)-2.5);", {1, 3, -1, 0}},
        {"", "return float4(fmod(-7.5, 2), 7.5 % -2, sign(-3.5) / 2, -1 < 1u);", {-1.5, 1.5, 0, 0}},
        {"", "return float4(1 << 33, -8 >> 1, 0xFFFFFFFFu >> 28, true + true);", {2, -4, 15, 2}},
        {"", "float2x2 m = {1, 2, 3, 4}; return (float4)(m * m);", {1, 4, 9, 16}},
        {"",
         "float2x2 m = {1, 2, 3, 4}; return float4(mul(m, float2(1, 10)), mul(float2(1, 10), m));",
         {21, 43, 31, 42}},
        {"",
         "float3x3 m = {1, 2, 3, 4, 5, 6, 7, 8, 10}; m._m01_m10 = m._21_12; return "
         "float4(((float2x2)m)[1], m[0].y, determinant(m));",
         {2, 5, 4, 33}},
        {"struct S { int a; float2 b; bool c; };",
         "float v[2][2] = {1.5, {2, 3}, 4}; S s = (S)v; return (float4)s;",
         {1, 2, 3, 1}},
        {"",
         "int a = 0, b = 0; bool c = a++ > 0 && b++ > 0; int d = c ? ++a : ++b; return float4(a, "
         "b, c, d);",
         {2, 2, 0, 2}},
        {"", "return float4(1, 0, 2, 0) ? 5 : float4(1, 2, 3, 4);", {5, 2, 5, 4}},
        {"",
         "return float4(pow(-2, 3), round(2.5), ldexp(3, 2), asuint(1.0) >> 23);",
         {-8, 2, 12, 127}},
        {"",
         "return float4(3000000000, 0x80000000, 2000000000 + 2000000000, 5000000000);",
         {-1294967296.0F, 0x1p31F, 0x1p31F, 5e9F}},
        {"", "double d = 0.1; return float4(d == 0.1L, d == (float)d, 0, 0);", {1, 0, 0, 0}},
    });
}

TEST(Language, RunsStatements) {
    expectValues({
        {"",
         "int s = 0; for (int i = 0; i < 9; ++i) { if (i == 1) continue; if (i == 4) break; s += "
         "i; } for (int j = 0; j < 2; ++j); return float4(s, i, j, 0);",
         {5, 4, 2, 0}},
        {"",
         "int i = 5, n = 0; do ++n; while (i < 0); [unroll(3)] while (true) ++i; return float4(n, "
         "i, 0, 0);",
         {1, 8, 0, 0}},
        {"int g(int v) { switch (v) { case 0: default: return 9; case 1: case 2: v *= 10; break; } "
         "return v; }",
         "return float4(g(0), g(1), g(2), g(3));",
         {9, 10, 20, 9}},
        {"void swap(inout float a, inout float b, float c = 7) { float t = a; a = b + c; b = t; }",
         "float4 v = {1, 2, 3, 4}; swap(v.x, v[3]); return v;",
         {11, 2, 3, 1}},
    });
}

TEST(Language, ResolvesNames) {
    expectValues({
        {"int g(int v) { return 1; } int g(float v) { return 2; } int g(float3 v) { return 3; }",
         "return float4(g(1u), g(1.0h), g(int3(1, 1, 1)), g(1));",
         {1, 2, 3, 1}},
        {"float3 mul(float4 q, float3 v, int n) { return n; }",
         "return float4(mul(0, 0, 5).xy, mul(2, 3), 0);",
         {5, 5, 6, 0}},
        {"static const int k = 1; namespace A { static const int k = 2; namespace B { struct S { "
         "int v; }; int g() { return k * 10 + ::k; } } }",
         "A::B::S s = (A::B::S)4; return float4(k, A::k, A::B::g(), s.v);",
         {1, 2, 21, 4}},
        {"interface I { int get(); }; class A : I { int v; int get() { return v; } void add(int "
         "n); static int one() { return 1; } };"
         "void A::add(int n) { v += n * one(); } class B : A { int w; int get() { return w; } }; "
         "int via(I i) { return i.get(); }",
         "A a = {1}; B b = {2, 30}; a.add(4); b.add(5); return float4(via(a), via(b), b.v, "
         "A::one());",
         {5, 30, 7, 1}},
        {"typedef vector<float, 2> Pair; typedef Pair Pairs[2];",
         "Pairs p = {1, 2, 3, 4}; float sample = p[1].x, line = 2, point = (sample) - line; return "
         "float4(sample, line, point, p.Length);",
         {3, 2, 1, 2}},
    });
}

TEST(Language, CallsTheInterfaceMethodOfExactlyThatName) {
    expectValues({
        {"interface I { int Color(); int Color(int n); };"
         "class First : I { int BaseColor() { return 9; } int Color() { return 1; }"
         "                  int Color(int n) { return n; } int ColorKey() { return 9; } };"
         "class Last : First { int Color() { return 2; } int BaseColor(int n) { return 9; }"
         "                     int RimColor() { return 9; } };"
         "int2 use(I i) { return int2(i.Color(), i.Color(5)); }",
         "First a; Last b; return float4(use(a), use(b));",
         {1, 5, 2, 5}},
    });
}

TEST(Language, GoesByWhatANameMeansAndNotByItsText) {
    expectValues({
        {"struct S { int n; int get() { static const int n = 2; return n; } };",
         "int v = 3; struct L { int v; int get() { return v; } }; S s = {1}; L l = {4};"
         "return float4(s.get(), l.get(), v, 0);",
         {2, 4, 3, 0}},
        {"namespace A { struct item { int v; }; } static const int item = 5;"
         "int BindInterfaces(int v) { return v + 1; }",
         "A::item i = {6}; return float4(i.v, item, BindInterfaces(6), 0);",
         {6, 5, 7, 0}},
    });
    const auto module = Build().parse(
        "struct ConstantBuffer { float v; }; ConstantBuffer mine;"
        "static const int Wrap = 3; SamplerState s { AddressU = Wrap; AddressV = WRAP; };");
    EXPECT_EQ(hlsl::constantBuffersOf(*module).at(0).name, "$Globals");
    const SamplerState sampler =
        hlsl::resourcesOf(*module).at(0).samplerState.value_or(SamplerState{});
    EXPECT_EQ(sampler.address[0], Address::Clamp); // D3D11_TEXTURE_ADDRESS_CLAMP is 3.
    EXPECT_EQ(sampler.address[1], Address::Wrap);
}

TEST(Diagnostics, SayWhereAndWhat) {
    const std::pair<std::string, const char*> cases[] = {
        {"float4 a\nfloat4 b;", "test.hlsl:1:9: error: expected ';'"},
        {"float amplitude;\nfloat f() { return amplitdue; }",
         "2:20: error: 'amplitdue' is not declared; did you mean 'amplitude'?"},
        {"struct Pixel { int i; }; Pixel f() { return (Pixle)0; }",
         "1:46: error: unknown type 'Pixle'; did you mean 'Pixel'?"},
        {"/* \xC3\xA9 */ flaot x;", "1:9: error: unknown type 'flaot'; did you mean 'float'?"},
        {"#define F(x) (x + missing)\n\nstatic float y = F(1);",
         "3:18: error: 'missing' is not declared"},
        {"#error stop here", "1:2: error: #error stop here"},
        {"#if 1\n", "1:2: error: this #if has no #endif"},
        {mainWith("return p.xyz;"), "cannot convert float3 to float4"},
        {mainWith("return float4(p.xy, 1);"), "a float4 needs 4 values, not 3"},
        {mainWith("return normalise(p);"), "did you mean 'normalize'?"},
        {mainWith("return lerp(p, p);"), "'lerp' takes 3 arguments, not 2"},
        {mainWith("return p * (float4x4)1;"), "for a matrix product, use mul()"},
        {mainWith("if (p.xy > 0) return 1; return 0;"), "use any() or all()"},
        {mainWith("p.xx = 1; return p;"), "names a component twice"},
        {mainWith("const int k = 1; k++; return k;"), "cannot change 'k', which is const"},
        {mainWith("float a[2] = {1, 2}; return a[2];"), "this index lies outside the float[2]"},
        {mainWith("int zero = 0; return 1 / zero;"), "integer division by zero"},
        {mainWith("switch (p.x) { case 0: p = 1; case 1: break; } return p;"),
         "must end in a break"},
        {mainWith("p += 1;"), "'main' ends without returning a value"},
        {"float f(float x) { return f(x); }" + mainWith("return f(1);"), "HLSL has no recursion"},
        {"int f(int2 v) { return 1; } int f(int3 v) { return 2; }" + mainWith("return f(p);"),
         "could mean f(int2) or f(int3)"},
        {"float4 main(float2 uv) : SV_Target { return 0; }", "'uv' needs a semantic"},
        {"float4 main() { return 0; }", "such as ': SV_Target'"},
        {"Texture2D t[2];" + mainWith("return t[p.x][p.xy];"), "must be known when compiling"},
        {"Texture2D t; SamplerState s;" + mainWith("return t.Sample(s, 0, p.xy);"),
         "the offset must be a constant"},
        {"Texture2D t; SamplerState s;" + mainWith("return t.SampleCmp(s, 0, 0);"),
         "it takes (comparer, coordinate, reference"},
        {"Texture2D t; SamplerState s;\nfloat4 main() : SV_Position { return t.Sample(s, 0); }",
         "2:40: error: only a pixel shader can choose a mip level"},
        {"Texture2D t;" + mainWith("t[p.xy] = 1; return 0;"), "which is read-only"},
        {"float a; float b = a;", "the default value of 'b' must be a constant"},
        {"cbuffer C { float3 a : packoffset(c0.z); }", "cannot start at this component"},
        {"cbuffer A : register(b1) { float a; } cbuffer B : register(b1) { float b; }" +
             mainWith("return a + b;"),
         "both in register b1"},
        {"[domain(\"triangle\")] float4 main() : SV_Position { return 0; }",
         "unknown domain 'triangle'"},
        {"interface I { float f(); }; I i;" + mainWith("return i.f();"),
         "run-time class linkage is not supported"},
        {mainWith("return WaveActiveSum(p);"), "shader model 6 is not supported"},
        {mainWith("asm { mov r0, c0 }; return 0;"), "asm blocks are not supported"},
    };
    for (const auto& each : cases)
        EXPECT_TRUE(contains(errorOf([&] { Build().all(each.first); }), each.second)) << each.first;
}

TEST(Diagnostics, ComeSeveralAtOnceWithoutEchoes) {
    const auto count = [](const std::string& text) {
        try {
            Build().parse(text);
        } catch (const Error& error) {
            return error.diagnostics().size();
        }
        return size_t{0};
    };
    EXPECT_EQ(count("void f() {\n int a = ;\n int b = 1;\n b = (;\n}\nfloat g(;\nfloat h;"), 3);
    EXPECT_EQ(
        count("void f() {\n flaot a = 1;\n a += 1;\n int b = c;\n b += a;\n}\nvoid g() { d(); }"),
        3);
    EXPECT_EQ(count("void f(flaot a) {}\nPixelShader s = compile ps_3_0 f();"), 1);
}

TEST(Diagnostics, WarnOfRealMistakesOnly) {
    const std::pair<std::string, const char*> cases[] = {
        {mainWith("float3 v = p; return v.x;"), "implicit truncation from float4 to float3"},
        {mainWith("float sum; sum += p.x; return sum;"),
         "1:62: warning: 'sum' is read before it is set"},
        {mainWith("float sum; for (int i = 0; i < p.x; ++i) sum += i; return sum;"),
         "'sum' is read before it is set"},
        {"void main(out float4 a : SV_Target0, out float4 b : SV_Target1) { a = 1; }",
         "the output SV_TARGET1 is never written"},
        {mainWith("float4 c; c.rgb = 1; return c;"),
         "part of the output SV_TARGET is never written"},
        {mainWith("if (p.x > 1) return 1;"), "not every path through 'main' returns a value"},
        {"float4 main(float4 p : SV_Postion) : SV_Target { return p; }",
         "SV_POSTION is no system value; did you mean 'SV_POSITION'?"},
        {mainWith("printf(p.x); return p;"), "'printf' does nothing"},
        {"SamplerState s { AddressU = WARP; };", "'WARP' is not a value of AddressU"},

    };
    for (const auto& [text, warning] : cases) {
        Build build;
        build.all(text);
        EXPECT_TRUE(contains(build.warnings(), warning)) << text;
    }
    Build quiet;
    quiet.all("struct S { float a, b; }; S part(float a) { S s; s.a = a; return s; }"
              "void fill(inout float v[20], int i) { v[i] = 1; }" +
              mainWith("float c, d; if (p.x > 1) c = 1; else c = 2;"
                       "for (int i = 0; i < p.y; ++i) { d = i; c += d; }"
                       "float v[20]; fill(v, 3); return part(c).a + (float)p + v[3];"));
    EXPECT_EQ(quiet.warnings(), "");
}

TEST(Limits, GiveALocatedError) {
    std::string doubling = "#define M0 x\n";
    std::string calls = "float f0(float x) { return sin(x); }\n";
    for (int i = 1; i < 40; ++i) {
        doubling += fmt::format("#define M{0} M{1} M{1}\n", i, i - 1);
        calls += fmt::format("float f{0}(float x) {{ return f{1}(f{1}(x)); }}\n", i, i - 1);
    }
    const std::pair<std::string, const char*> cases[] = {
        {mainWith("return " + repeat("(", 5000) + "1" + repeat(")", 5000) + ";"),
         "nested more than 200"},
        {mainWith(repeat("{", 5000) + repeat("}", 5000)), "nested more than 200"},
        {mainWith("return 1" + repeat(" + p", 5000) + ";"), "more than 1000 operators deep"},
        {"#define F(x) x\n" + repeat("F(", 300) + repeat(")", 300), "nested more than 200"},
        {"#if " + repeat("!", 5000) + "1\n#endif", "nested more than 200"},
        {doubling + "M39", "more than 2000000 tokens"},
        {calls + mainWith("return f39(p.x);"), "grows too large"},
        {"static float4 a[65536][65536];", "at most 1048576 values"},
        {"float4 a[4097];", "65536 bytes"},
        {"Texture2D t; SamplerState s;" +
             mainWith("for (int i = 0; i >= 0; ++i) p += t.Sample(s, 0, i % 2); return p;"),
         "does not end within 1024 iterations"},
    };
    for (const auto& each : cases) {
        const std::string error = errorOf([&] { Build().all(each.first); });
        EXPECT_TRUE(contains(error, each.second));
        EXPECT_TRUE(error.starts_with("test.hlsl:"));
    }
    const TempFolder folder;
    const std::string path = folder.write("a.hlsl", "#include \"a.hlsl\"");
    LoadLog log;
    EXPECT_TRUE(contains(errorOf([&] { hlsl::parse(readSource(path), {}, log); }),
                         "a.hlsl:1:10: error: includes are nested more than 32 deep"));
}

TEST(Cases, AllGiveValidSpirv) {
    size_t entries = 0;
    for (const std::string& path : filesUnder(projectPath("tests/hlsl/cases"))) {
        if (extensionOf(path) != ".hlsl")
            continue;
        LoadLog log;
        const auto build = [&] {
            const auto module = hlsl::parse(readSource(path), {{{"COUNT", "2"}}}, log);
            for (const hlsl::EntryPoint& entry : hlsl::findEntryPoints(*module)) {
                EXPECT_EQ(extensionOf(stemOf(path)), fmt::format(".{}", stageCode(entry.stage)));
                const hlsl::StageSource source{module, entry};
                entries += !hlsl::optimize(hlsl::compile({&source, 1}, {}, log)[0]).empty();
            }
        };
        EXPECT_EQ(errorOf(build), "no error");
    }
    EXPECT_GE(entries, 33);
}

} // namespace
} // namespace fxlab::test
