#include "hlsl/build.hpp"
#include "hlsl/file_provider.hpp"
#include "hlsl/fragment.hpp"
#include "hlsl/lower/constant.hpp"

#include <map>

#include <algorithm>

namespace fxlab::test {
namespace {

using hlsl::ExprSyntax;
using hlsl::SyntaxKind;
using Strings = std::vector<std::string>;

/// For ASCII text.
std::string textOf(const hlsl::SourceRange& range) {
    const std::string& text = (*range.source)->text;
    const auto offsetOf = [&](hlsl::LineColumn place) {
        size_t offset = 0;
        for (; place.line > 1; --place.line)
            offset = text.find('\n', offset) + 1;
        return offset + place.column - 1;
    };
    return text.substr(offsetOf(range.begin), offsetOf(range.end) - offsetOf(range.begin));
}

template <class Node>
Strings textsOfAll(const hlsl::Module& module) {
    Strings texts;
    for (const Node& node : module.tree.all<Node>())
        texts.push_back(textOf(node.range));
    return texts;
}

Strings textsOfKind(const hlsl::Module& module, SyntaxKind kind) {
    Strings texts;
    for (const ExprSyntax& node : module.tree.all<ExprSyntax>()) {
        if (node.kind == kind)
            texts.push_back(textOf(node.range));
    }
    return texts;
}

/// The place of a comment such as /*here*/.
hlsl::Position placeOf(const hlsl::Module& module, std::string_view comment) {
    const std::string before = module.source->text.substr(0, module.source->text.find(comment));
    return {&module.texts.sources().front(),
            static_cast<uint32_t>(std::ranges::count(before, '\n') + 1),
            static_cast<uint32_t>(before.size() - (before.rfind('\n') + 1) + 1)};
}

TEST(Ranges, CoverWholeNodes) {
    const auto module = Build().parse("float f(float2 v) {\n"
                                      "    [branch] if (v.x > 0)\n"
                                      "        return (v.x + 1) * -v[1];\n"
                                      "    float a = 1, b;\n"
                                      "    return a;\n"
                                      "}");
    EXPECT_EQ(textsOfKind(*module, SyntaxKind::Binary),
              (Strings{"v.x > 0", "v.x + 1", "(v.x + 1) * -v[1]"}));
    const Strings statements = textsOfAll<hlsl::Stmt>(*module);
    EXPECT_EQ(Strings(statements.begin() + 1, statements.end()),
              (Strings{"[branch] if (v.x > 0)\n        return (v.x + 1) * -v[1];",
                       "return (v.x + 1) * -v[1];", "float a = 1, b;", "return a;"}));
    EXPECT_EQ(textsOfAll<hlsl::VariableDecl>(*module), (Strings{"v", "a = 1", "b"}));
    EXPECT_EQ(textsOfAll<hlsl::FunctionDecl>(*module), Strings{module->source->text});
}

TEST(Ranges, CoverAMacrosUseOrLieWithinItsArgument) {
    const auto binaries = [](const std::string& expression) {
        return textsOfKind(*Build().parse("#define ADD(a, b) a + b\n#define SAME(a) a\n"
                                          "#define TWICE(a) ADD(a, a)\n#define TWO 1 + 1\n"
                                          "static float x = " +
                                          expression + ";"),
                           SyntaxKind::Binary);
    };
    EXPECT_EQ(binaries("ADD(1, 2 * 3)"), (Strings{"2 * 3", "ADD(1, 2 * 3)"}));
    EXPECT_EQ(binaries("SAME(1) - SAME(2)"), Strings{"SAME(1) - SAME(2)"});
    EXPECT_EQ(binaries("SAME(TWICE(1) - 2)"), (Strings{"TWICE(1)", "TWICE(1) - 2"}));
    EXPECT_EQ(binaries("TWO - 3"), (Strings{"TWO", "TWO - 3"}));
}

TEST(Ranges, LeadFromAMacrosUseToItsBody) {
    const auto module =
        Build().parse("float gain;\n#define LOUD (gain * 2)\nstatic float x = LOUD;");
    const ExprSyntax& name = module->tree.all<ExprSyntax>().front();
    EXPECT_EQ(name.at.begin(), (hlsl::LineColumn{3, 18}));
    EXPECT_EQ(module->texts.spellingOf(name.at).begin(), (hlsl::LineColumn{2, 15}));
}

TEST(Tree, StaysAsWrittenAfterChecking) {
    const auto module = Build().parse("namespace N { static float3 v[2] = {{1, 2, 3}, (float3)4}; }"
                                      "static float n = N::v.Length;");
    const auto& variables = module->tree.all<hlsl::VariableDecl>();
    EXPECT_EQ(variables[0].spelling, "v");
    EXPECT_EQ(variables[0].name, "N::v");
    const ExprSyntax& list = *variables[0].initializerSyntax;
    ASSERT_EQ(list.operands.size(), 2);
    EXPECT_EQ(list.operands[0]->kind, SyntaxKind::List);
    EXPECT_EQ(list.operands[1]->kind, SyntaxKind::Cast);
    EXPECT_EQ(list.checked, variables[0].initializer);
    EXPECT_EQ(list.checked->operands.size(), 4);

    const ExprSyntax& length = *variables[1].initializerSyntax;
    EXPECT_EQ(length.kind, SyntaxKind::Member);
    EXPECT_EQ(length.checked->kind, hlsl::ExprKind::Literal);
    EXPECT_EQ(length.operands[0]->checked->variable, &variables[0]);
}

TEST(Scopes, GiveWhatIsDeclaredBeforeAPlace) {
    const auto module = Build().parse(R"(
float x;
namespace N { uint y; void f(int p) { /*a*/ int2 x; { bool3 x; /*b*/ } /*c*/ } }
/*d*/ float later;
void g() { for (int i = 0; i < 1; ++i) {} /*e*/ for (float i = 0; i < 1; ++i) {} /*f*/ })");
    const auto typeAt = [&](const char* comment, const char* name) {
        const hlsl::Symbol* symbol =
            module->symbols.environmentAt(placeOf(*module, comment)).find(name);
        return symbol ? hlsl::nameOf(*symbol->variable->type) : "none";
    };
    EXPECT_EQ(typeAt("/*a*/", "x"), "float");
    EXPECT_EQ(typeAt("/*b*/", "x"), "bool3");
    EXPECT_EQ(typeAt("/*b*/", "::x"), "float");
    EXPECT_EQ(typeAt("/*c*/", "x"), "int2");
    EXPECT_EQ(typeAt("/*c*/", "y"), "uint");
    EXPECT_EQ(typeAt("/*d*/", "p"), "none");
    EXPECT_EQ(typeAt("/*d*/", "y"), "none");
    EXPECT_EQ(typeAt("/*d*/", "N::y"), "uint");
    EXPECT_EQ(typeAt("/*d*/", "later"), "none");
    EXPECT_EQ(typeAt("/*e*/", "i"), "int");
    EXPECT_EQ(typeAt("/*f*/", "i"), "float");
}

TEST(Fragments, AreCheckedInTheScopeOfAPlace) {
    const auto module = Build().parse(R"(
#define HALF(x) ((x) / 2)
struct S { float2 uv; };
float unused(float v) { return v; }
void f(S s) { const float k = 3; /*here*/ float later; }
#undef HALF)");
    const auto check = [&](const std::string& text) {
        return hlsl::checkExpression(*module, placeOf(*module, "/*here*/"),
                                     std::make_shared<const Source>(Source{"--watch", text}));
    };
    EXPECT_EQ(hlsl::constantOf(*check("HALF(unused(k)) + 1").expr), std::vector{2.5});
    EXPECT_FALSE(module->functions[0]->called);
    EXPECT_EQ(hlsl::nameOf(*check("((S)s).uv.xyx * k").expr->type), "float3");
    for (const auto& [text, message] : {std::pair("later", "--watch:1:1: error: 'later' is not"),
                                        {"s.uv = 1", "may not change anything"},
                                        {"k k", "expected the end of the expression"},
                                        {"", "expected an expression"}}) {
        const hlsl::Fragment fragment = check(text);
        EXPECT_TRUE(contains(Error(fragment.errors).what(), message));
        EXPECT_TRUE(fragment.expr->type->isError());
    }
}

class FilesInMemory : public hlsl::FileProvider {
public:
    std::map<std::string, std::string> texts;

    std::optional<std::string> find(std::string_view folder,
                                    std::string_view written) const override {
        const std::string path = joinPath(folder, written);
        return texts.contains(path) ? std::optional(path) : std::nullopt;
    }
    std::shared_ptr<const Source> read(const std::string& path, const Location&) const override {
        return std::make_shared<const Source>(Source{path, texts.at(path)});
    }
};

TEST(FileProvider, StandsInForTheDisk) {
    FilesInMemory files;
    files.texts = {{"nowhere/a.hlsl", "#include \"b.hlsli\"\n#include \"b.hlsli\"\n"
                                      "#ifdef B\nfloat yes;\n#else\nfloat no;\n#endif"},
                   {"nowhere/b.hlsli", "#ifndef B\n#define B\nfloat b;\n#endif"}};
    LoadLog log;
    const auto module = hlsl::parse(files.read("nowhere/a.hlsl", {}), {.files = &files}, log);
    const std::vector<Variable> variables = hlsl::constantBuffersOf(*module).at(0).variables;
    ASSERT_EQ(variables.size(), 2);
    EXPECT_EQ(variables[0].location.source->name, "nowhere/b.hlsli");
    // The guarded file was active once, so none of it counts as left out.
    ASSERT_EQ(module->preprocessor.inactive.size(), 1);
    EXPECT_EQ(textOf(module->preprocessor.inactive[0]), "float no;\n");
}

} // namespace
} // namespace fxlab::test
