#include "base/file.hpp"
#include "shader/shadertoy_export.hpp"
#include "support/support.hpp"

#include <random>

namespace fxlab::test {
namespace {

/// What the rest of fxlab relies on: the image comes last, and each buffer that is read exists.
void expectUsable(const Toy& toy) {
    ASSERT_FALSE(toy.passes.empty());
    EXPECT_EQ(toy.passes.back().key, toyImageKey);
    for (const ToyPass& pass : toy.passes)
        for (const ToyChannel& channel : pass.channels)
            EXPECT_TRUE(channel.kind != ToyChannel::Kind::Buffer || toy.find(channel.source));
}

TEST(ToyExport, AnyDamageGivesAUsableShaderOrALocatedError) {
    const std::vector<std::string> values = {"[]",   "{}",   "-1",        "4",          "1e99",
                                             "null", "\"\"", "\"image\"", "\"buffer\"", "[{}]"};
    std::mt19937 random(1);
    int refused = 0;
    constexpr int tries = 2000;
    for (int i = 0; i < tries; ++i) {
        const std::string name = i % 2 == 0 ? "site.json" : "api.json";
        std::string text = readSource(projectPath("tests/scenes/shadertoy/" + name))->text;
        const size_t at = text.find("\": ", random() % (text.rfind("\": ") + 1)) + 3;
        text.replace(at, i % 5 == 0 ? random() % 8 : text.find_first_of(",}\n", at) - at,
                     values[random() % values.size()]);
        LoadLog log;
        const std::string outcome = errorOf([&] {
            expectUsable(readToyExport(std::make_shared<const Source>(Source{name, text}), log));
        });
        refused += outcome != "no error";
        EXPECT_TRUE(outcome == "no error" || outcome.starts_with(name + ":")) << outcome;
    }
    EXPECT_GT(refused, 0);
    EXPECT_LT(refused, tries);
}

} // namespace
} // namespace fxlab::test
