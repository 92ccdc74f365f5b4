#include "build.hpp"

#include "hlsl/ir/builder.hpp"
#include "hlsl/ir/validate.hpp"

#include <spirv/unified1/spirv.hpp>

#include <regex>

namespace fxlab::test {
namespace {

namespace ir = hlsl::ir;
using ir::Op;

/// The IR of a pixel shader, with "%" for each value's number and single spaces.
std::string irOf(const std::string& text) {
    Build build;
    build.pixel(text);
    const hlsl::StageSource source{build.parse(text), {"main", Stage::Pixel}};
    const std::string printed = hlsl::printIr({&source, 1}, {}, build.log);
    return std::regex_replace(std::regex_replace(printed, std::regex("%[0-9]+"), "%"),
                              std::regex(" +;"), " ;");
}

TEST(IrPrinter, ShowsDeclarationsNestingAndSourceLines) {
    EXPECT_EQ(irOf("float limit;\n"
                   "float main(float x : X) : SV_Depth {\n"
                   "    [loop] while (x < limit)\n"
                   "        x *= 2;\n"
                   "    return x;\n"
                   "}"),
              "; the pixel shader 'main'\n"
              "in float X0 location 0\n"
              "out float SV_DEPTH\n"
              "cbuffer @$Globals, 4 words\n"
              "\n"
              "% = float input X0.x ; test.hlsl:2\n"
              "% = float load @$Globals, word 0 ; test.hlsl:3\n"
              "loop [loop]\n"
              "    % = float loop_phi %, %\n"
              "    % = bool lt %, %\n"
              "    % = bool not %\n"
              "    break_if %\n"
              "    % = float mul %, 2.0 ; test.hlsl:4\n"
              "endloop\n"
              "% = float phi % ; test.hlsl:3\n"
              "output SV_DEPTH.x, % ; test.hlsl:2\n");
}

TEST(Precise, SpreadsBackwardsFromEachPlaceWhereItCanBeWritten) {
    for (const std::string& text : {
             mainWith("float a = p.x * 0; precise float b = a + p.y; return b - p.z;"),
             mainWith("precise float2 b = 1; b.x = p.x * 0 + p.y; return b.x - p.z;"),
             "struct S { float a; precise float b; };" +
                 mainWith("S s; s.b = p.x * 0 + p.y; s.a = s.b - p.z; return s.a;"),
             "struct S { float a; precise float b; };" +
                 mainWith("S s[1] = {p.y - p.z, p.x * 0 + p.y}; return s[0].a * s[0].b;"),
             "precise float f(float4 p) { return p.x * 0 + p.y; }" + mainWith("return f(p) - p.z;"),
             "void f(float4 p, precise out float b) { b = p.x * 0 + p.y; }" +
                 mainWith("float b; f(p, b); return b - p.z;"),
             mainWith("float a[20] = (float[20])0; a[p.w] = p.x * 0 + p.y;"
                      "precise float b = a[3]; return b - p.z;"),
         }) {
        const std::string printed = irOf(text);
        EXPECT_TRUE(contains(printed, "% = precise float mul %, 0.0")) << text;
        EXPECT_TRUE(contains(printed, "% = precise float add")) << text;
        EXPECT_TRUE(contains(printed, "% = float sub")) << text;
    }
}

TEST(Precise, LeavesOtherValuesToBeSimplified) {
    const std::string printed =
        irOf(mainWith("precise float a = p.x - p.y; return float4(a, p.z * 0 + p.y, 0, 0);"));
    EXPECT_FALSE(contains(printed, "mul"));
    EXPECT_FALSE(contains(printed, "add"));
}

TEST(SourceLines, SpirvCarriesTheTextAndTheLines) {
    // Longer than one instruction can hold.
    const std::string text = "float4 main(float4 p : SV_Position) : SV_Target {\n"
                             "    float s = sin(p.x);\n"
                             "    if (s > 0)\n"
                             "        s = cos(s);\n"
                             "    return s; }\n//" +
                             std::string(300'000, '-');
    const std::vector<uint32_t> words =
        hlsl::optimize(Build().link(text, {{"main", Stage::Pixel}}, {.sourceLines = true})[0]);
    std::string embedded;
    std::vector<uint32_t> linesOfFunctions;
    uint32_t line = 0;
    for (size_t at = 5; at < words.size(); at += words[at] >> 16) {
        const uint32_t op = words[at] & 0xFFFF;
        if (op == spv::OpSource || op == spv::OpSourceContinued)
            embedded += reinterpret_cast<const char*>(&words[at + (op == spv::OpSource ? 4 : 1)]);
        else if (op == spv::OpLine)
            line = words[at + 2];
        else if (op == spv::OpExtInst)
            linesOfFunctions.push_back(line);
    }
    EXPECT_TRUE(embedded == text);
    EXPECT_EQ(linesOfFunctions, (std::vector<uint32_t>{2, 4}));
}

class IrValidator : public ::testing::Test {
protected:
    std::string complaint() const {
        try {
            ir::validate(program, std::vector(program.instructions.size(), true));
        } catch (const std::logic_error& error) {
            return error.what();
        }
        return "valid";
    }

    /// A branch that negates `one` in its first arm. Gives that value.
    ir::Id branch() {
        head = builder.enter({Op::If}, std::array{builder.boolean(true)});
        const ir::Id inner = builder.append({Op::Negate, Scalar::Float}, {one});
        builder.leave();
        builder.enter({.op = Op::Else, .immediate = head});
        builder.leave();
        builder.append({.op = Op::EndIf, .immediate = head});
        return inner;
    }

    ir::Program program;
    ir::Builder builder{program};
    ir::Id one = builder.constant(Scalar::Float, 1);
    ir::Id head = ir::none;
};

TEST_F(IrValidator, AValueLeavesItsArmOnlyThroughItsOwnSideOfAPhi) {
    const ir::Id inner = branch();
    const ir::Instruction phi{.op = Op::Phi, .type = Scalar::Float, .immediate = head};
    builder.append(phi, {inner, one});
    EXPECT_EQ(complaint(), "valid");
    builder.append(phi, {one, inner});
    EXPECT_TRUE(contains(complaint(), "(phi): an operand is out of scope"));
}

TEST_F(IrValidator, RefusesAUseAfterTheRegion) {
    builder.apply(Op::Sin, branch());
    EXPECT_TRUE(contains(complaint(), "(sin): an operand is out of scope"));
}

TEST_F(IrValidator, RefusesMixedTypes) {
    builder.append({Op::Add, Scalar::Float}, {one, builder.unsignedInt(1)});
    EXPECT_TRUE(contains(complaint(), "wrong type"));
}

TEST_F(IrValidator, RefusesAWrongNumberOfOperands) {
    builder.append({Op::Add, Scalar::Float}, {one});
    EXPECT_TRUE(contains(complaint(), "wrong number of operands"));
}

TEST_F(IrValidator, RefusesBrokenNesting) {
    builder.enter({Op::If}, std::array{builder.boolean(true)});
    EXPECT_TRUE(contains(complaint(), "never closed"));
    builder.append({Op::Exit}, {builder.boolean(true)});
    EXPECT_TRUE(contains(complaint(), "directly in a loop"));
}

} // namespace
} // namespace fxlab::test
