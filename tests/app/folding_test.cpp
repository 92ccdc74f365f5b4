#include "support/device.hpp"

#include <cstring>
#include <random>

/// Property tests: a random program gives the same values whether the compiler folds it, given its
/// inputs as literals, or the device runs it, given them in a buffer.
namespace fxlab::test {
namespace {

/// Writes random, well-typed HLSL. Its floats stay multiples of 1/4 of a modest size, so that no
/// operation rounds and results can be compared exactly.
class ProgramGenerator {
public:
    explicit ProgramGenerator(uint32_t seed) : random_(seed) {}

    /// `uint4 NAME(int4 i, uint4 u, float4 f)`, after a helper that it may call.
    std::string function(const std::string& name) {
        const std::string locals = "bool4 b = i > 0; int a[4] = {i.x, i.y, 3, 4};\n";
        helper_.clear();
        const std::string helper =
            fmt::format("uint4 {}Helper(inout int4 i, uint4 u, float4 f) {{\n{}{}{}\n}}\n", name,
                        locals, block(1, false), result);
        helper_ = name + "Helper";
        return fmt::format("{}uint4 {}(int4 i, uint4 u, float4 f) {{\n{}{}{}\n}}\n", helper, name,
                           locals, block(2, false), result);
    }

    /// One of the twelve numbers that such a function takes.
    int input() { return static_cast<int>(below(41)) - 20; }

private:
    enum Kind : uint8_t { Int, Uint, Float, Bool };

    static constexpr const char* result =
        "return (uint4)i * 31 + u * 7 + (uint4)(int4)(f * 4) + b * 1000 + uint4(a);";

    /// The standard's distributions differ between libraries; its engines do not.
    uint32_t below(size_t count) { return static_cast<uint32_t>(random_() % count); }

    std::string_view oneOf(const std::vector<std::string_view>& choices) {
        return choices[below(choices.size())];
    }

    std::string component(Kind kind) {
        const char variable = "iufb"[kind];
        return {variable, '.', "xyzw"[below(4)]};
    }

    /// In a pattern, $I, $U, $F and $B stand for an expression of that kind.
    std::string expand(std::string_view pattern, int depth) {
        std::string text;
        for (size_t at = 0; at < pattern.size(); ++at) {
            if (pattern[at] == '$')
                text += expression(static_cast<Kind>(std::string_view("IUFB").find(pattern[++at])),
                                   depth);
            else
                text += pattern[at];
        }
        return text;
    }

    std::string expression(Kind kind, int depth) {
        const std::array<std::vector<std::string_view>, 4> literals = {
            {{"0", "1", "(-1)", "7", "2147483647"},
             {"0u", "1u", "33u", "0x80000000u"},
             {"0.0", "1.0", "(-2.25)", "0.5"},
             {"true", "false"}}};
        const std::array<std::vector<std::string_view>, 4> patterns = {
            {{"$I + $I",
              "$I - $I",
              "$I * $I",
              "$I / (($I & 15) + 1)",
              "$I % (($I & 15) + 1)",
              "-$I",
              "~$I",
              "$I >> $I",
              "$I << $I",
              "$I ^ $I",
              "min($I, $I)",
              "max($I, $I)",
              "abs($I)",
              "sign($F)",
              "(int)$F",
              "(int)$U",
              "(int)$B",
              "$B ? $I : $I",
              "a[$U & 3]",
              "i[$U & 3]",
              "firstbithigh($I)",
              "dot(i.xy, int2($I, $I))"},
             {"$U + $U", "$U - $U", "$U * $U", "$U / ($U | 1)", "$U % ($U | 1)", "$U >> $U",
              "$U & $U", "$U | $U", "min($U, $U)", "countbits($U)", "reversebits($U)",
              "firstbitlow($U)", "firstbithigh($U)", "(uint)$F", "(uint)$I", "$B ? $U : $U"},
             {"$F + $F",           "$F - $F",
              "$F * ($I & 3)",     "-$F",
              "abs($F)",           "floor($F)",
              "ceil($F)",          "trunc($F)",
              "round($F)",         "frac($F)",
              "min($F, $F)",       "clamp($F, -3, 5)",
              "saturate($F)",      "step($F, $F)",
              "fmod($F, 2)",       "lerp($F, $F, $B)",
              "(float)($I >> 26)", "(float)($U & 63)",
              "$B ? $F : $F",      "mul(float2x2(f), float2(1, -2))[$U & 1]"},
             {"$I < $I", "$U < $U", "$F < $F", "$F >= $F", "$I == $I", "$F != $F", "$B && $B",
              "$B || $B", "!$B", "$B != $B", "(bool)$F", "any(i.xy > $I)", "all(b.zw)"}}};
        if (depth > 0)
            return "(" + expand(oneOf(patterns[kind]), depth - 1) + ")";
        return below(4) == 0 ? std::string(oneOf(literals[kind])) : component(kind);
    }

    std::string assignment() {
        if (!helper_.empty() && below(8) == 0)
            return fmt::format("u ^= {}(i, u.wzyx, f);", helper_);
        return expand(oneOf({"i.x = $I;", "i.yz += $I;", "i[$U & 3] = $I;", "i.w++;", "u.x = $U;",
                             "u.zy ^= uint2($U, $U);", "u = u.yzwx;", "f.x = clamp($F, -99, 99);",
                             "f.wy = clamp(float2($F, $F), -99, 99);", "b.x = $B;",
                             "b.zw = bool2($B, b.x);", "a[$U & 3] -= $I;"}),
                      2);
    }

    std::string loop(int depth) {
        const std::string_view attribute = oneOf({"", "[unroll] ", "[loop] ", "[unroll(2)] "});
        const std::string bound = expand(oneOf({"3", "($U & 3)"}), 1);
        const std::string counter = fmt::format("n{}", counters_++);
        const std::string body = block(depth - 1, true);
        return fmt::format(
            fmt::runtime(oneOf({"{0}for (uint {1} = 0; {1} < {2}; ++{1}) {{ u.w += {1}; {3} }}",
                                "uint {1} = 0; {0}while ({1}++ < {2}) {{ {3} }}",
                                "uint {1} = 0; {0}do {{ {3} }} while (++{1} < {2});"})),
            attribute, counter, bound, body);
    }

    std::string statement(int depth, bool inLoop) {
        const uint32_t choice = below(depth > 0 ? 9 : 5);
        if (choice < 4)
            return assignment();
        const std::string condition = expression(Bool, 2);
        if (choice == 4)
            return fmt::format("if ({}) {}", condition,
                               inLoop ? oneOf({"break;", "continue;", result}) : result);
        if (choice >= 7)
            return loop(depth);
        const std::string first = block(depth - 1, inLoop && choice == 5);
        const std::string second = block(depth - 1, inLoop && choice == 5);
        if (choice == 5)
            return fmt::format("{}if ({}) {{ {} }} else {{ {} }}",
                               oneOf({"", "[flatten] ", "[branch] "}), condition, first, second);
        return fmt::format("switch ({} & 3) {{ case 0: case 2: {{ {} }} break; case 1: if ({}) "
                           "break; i = -i; break; default: {{ {} }} break; }}",
                           expression(Int, 1), first, condition, second);
    }

    std::string block(int depth, bool inLoop) {
        std::string text;
        for (uint32_t count = 2 + below(2); count > 0; --count)
            text += statement(depth, inLoop) + "\n";
        return text;
    }

    std::mt19937 random_;
    std::string helper_;
    uint32_t counters_ = 0;
};

class Folding : public DeviceTest, public ::testing::WithParamInterface<uint32_t> {};

TEST_P(Folding, GivesWhatTheDeviceComputes) {
    constexpr size_t functions = 4;
    constexpr size_t cases = 6;
    ProgramGenerator generator(GetParam());
    std::string inputs;
    std::vector<std::string> literalArguments;
    for (size_t i = 0; i < cases; ++i) {
        std::array<std::string, 3> vectors;
        for (std::string& vector : vectors) {
            for (int component = 0; component < 4; ++component)
                vector += fmt::format("{}{}", component > 0 ? ", " : "", generator.input());
            inputs += vector + ", ";
        }
        literalArguments.push_back(
            fmt::format("int4({}), int4({}), int4({}) * 0.25", vectors[0], vectors[1], vectors[2]));
    }

    // A uniform's initialiser must be a constant, so it is the folded value or an error.
    std::string text = "StructuredBuffer<int4> given; RWStructuredBuffer<uint4> results;\n";
    std::string body;
    for (size_t i = 0; i < functions; ++i) {
        text += generator.function(fmt::format("F{}", i));
        text += fmt::format("uint4 folded{}[] = {{", i);
        for (const std::string& arguments : literalArguments)
            text += fmt::format("F{}({}), ", i, arguments);
        text += "};\n";
        body += fmt::format("results[2 * ({0} * {1} + n)] = folded{0}[n];\n"
                            "results[2 * ({0} * {1} + n) + 1] = F{0}(given[3 * n], given[3 * n + "
                            "1], given[3 * n + 2] * 0.25);\n",
                            i, cases);
    }
    text += fmt::format("[numthreads({}, 1, 1)] void main(uint n : SV_GroupIndex) {{\n{}}}\n",
                        cases, body);

    const hlsl::StageSource source{
        hlsl::parse(std::make_shared<const Source>(Source{"random.hlsl", text}), {}, log),
        {"main", Stage::Compute}};
    hlsl::compile({&source, 1}, {.validateIr = true}, log);

    folder.write("random.hlsl", text);
    open({folder.write("scene.toml", fmt::format(R"(
        output.size = 1
        buffer.given = {{ type = "int", data = [{}] }}
        buffer.results.count = {}
        material.m.compute = "random.hlsl"
        material.m.values = {{ given = "@buffer.given", results = "@buffer.results" }}
        pass = [{{ compute = "m", groups = [1, 1, 1] }}])",
                                                 inputs, 2 * functions * cases))});
    player.drawAt(0);
    const Blob bytes = player.readBuffer("results", {});
    std::array<std::array<uint32_t, 4>, 2 * functions * cases> results{};
    ASSERT_EQ(bytes.size(), sizeof results);
    std::memcpy(results.data(), bytes.data(), sizeof results);
    EXPECT_NE(results[0], results[2]) << "the results do not depend on the inputs";
    for (size_t i = 0; i < functions * cases; ++i) {
        ASSERT_EQ(results[2 * i], results[2 * i + 1])
            << "F" << i / cases << "(" << literalArguments[i % cases] << ") in\n"
            << text;
    }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Folding, ::testing::Range(1U, 13U));

} // namespace
} // namespace fxlab::test
