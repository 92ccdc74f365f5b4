#include "base/file.hpp"
#include "base/text.hpp"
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

/// A block marked "LANGUAGE FILE" is that file, one marked "LANGUAGE +FILE" is added to it, and
/// each line of a block marked "sh" must run with no message.
TEST_F(StartTest, TheTutorialRuns) {
    std::vector<std::string> mark;
    std::string lastOutput;
    for (const std::string& line : split(readSource(projectPath("docs/tutorial.md"))->text, '\n')) {
        if (line.starts_with("```")) {
            mark = mark.empty() ? split(line.substr(3), ' ') : std::vector<std::string>();
            if (mark.size() == 2 && mark[1].starts_with('+'))
                mark[1].erase(0, 1);
            else if (mark.size() == 2)
                folder.write(mark[1], "");
        } else if (mark.size() == 2) {
            folder.write(mark[1], folder.read(mark[1]) + line + "\n");
        } else if (!mark.empty()) {
            ASSERT_TRUE(mark[0] == "sh" && line.starts_with("fxlab ")) << line;
            const Outcome outcome = fxlab(line.substr(line.find(' ')) + " --validate");
            ASSERT_EQ(outcome.status, 0) << line << "\n" << outcome.err;
            EXPECT_EQ(outcome.err, "") << line;
            lastOutput = outcome.out;
        }
    }
    EXPECT_TRUE(contains(lastOutput, "1 passed, 0 failed"));
    EXPECT_NE(folder.read("coarse.png"), folder.read("fine.png"));
    EXPECT_NE(folder.read("fine.png"), folder.read("shadowed.png"));
}

} // namespace
} // namespace fxlab::test
