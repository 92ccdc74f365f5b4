#include "base/file.hpp"
#include "support/device.hpp"

#include <algorithm>

namespace fxlab::test {
namespace {

/// Every scene under tests/scenes and examples is a test: its [[expect]] probes must hold.
class SceneTest : public DeviceTest, public ::testing::WithParamInterface<std::string> {};

TEST_P(SceneTest, MeetsItsExpectations) {
    for (const CheckResult& result : checkScene({{{GetParam()}}}, {}, workspace, player, log))
        EXPECT_TRUE(result.passed()) << result.name << "\n" << Error(result.problems).what();
}

std::string nameOf(const ::testing::TestParamInfo<std::string>& info) {
    std::string name = fileNameOf(folderOf(info.param)) + "_" + stemOf(info.param);
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return !std::isalnum(c); }, '_');
    return name;
}

INSTANTIATE_TEST_SUITE_P(Scenes, SceneTest,
                         ::testing::ValuesIn(findScenes({projectPath("tests/scenes")})), nameOf);
INSTANTIATE_TEST_SUITE_P(Examples, SceneTest,
                         ::testing::ValuesIn(findScenes({projectPath("examples")})), nameOf);

} // namespace
} // namespace fxlab::test
