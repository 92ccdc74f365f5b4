#include "base/file.hpp"
#include "support/program.hpp"

namespace fxlab::test {
namespace {

/// What a new user does first.
class StartTest : public ::testing::Test {
protected:
    Outcome fxlab(const std::string& arguments) const {
        return runIn(folder, "'" FXLAB_PROGRAM "' " + arguments);
    }

    TempFolder folder;
};

TEST_F(StartTest, NewGivesASceneThatPassesItsTest) {
    ASSERT_EQ(fxlab("new a/b").status, 0);
    EXPECT_TRUE(contains(fxlab("test a/b").out, "1 passed, 0 failed"));
    ASSERT_EQ(fxlab("new c --from rings").status, 0);
    EXPECT_EQ(folder.read("c/rings.hlsl"),
              readSource(projectPath("examples/rings/rings.hlsl"))->text);
}

TEST_F(StartTest, NewOverwritesNothing) {
    folder.write("mine/shader.hlsl", "mine");
    const Outcome outcome = fxlab("new mine");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, "mine/shader.hlsl: error: this is there already"));
    EXPECT_EQ(filesUnder(folder / "mine").size(), 1U);
    EXPECT_EQ(folder.read("mine/shader.hlsl"), "mine");
    EXPECT_EQ(fxlab("new mine/shader.hlsl").status, 2);
    EXPECT_TRUE(contains(fxlab("new other --from riple").err, "did you mean 'ripple'?"));
}

TEST_F(StartTest, NewLeavesNothingOnAFullDisk) {
    EXPECT_EQ(runIn(folder, "ulimit -f 4; " FXLAB_PROGRAM " new mine --from toon").status, 3);
    EXPECT_TRUE(filesUnder(folder / "mine").empty());
}

TEST_F(StartTest, CheckTakesShadertoyShaders) {
    const Outcome outcome = fxlab(fmt::format("check '{}' '{}' '{}'", projectPath("examples/flame"),
                                              projectPath("examples/pond/waves.glsl"),
                                              projectPath("tests/scenes/shadertoy/api.json")));
    EXPECT_TRUE(contains(outcome.out, "api.json: buffer_b (ps)"));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
}

} // namespace
} // namespace fxlab::test
