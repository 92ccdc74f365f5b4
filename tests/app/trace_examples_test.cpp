#include "app/debug/choose_draw.hpp"
#include "app/debug/rehearsal.hpp"
#include "base/file.hpp"
#include "debugging.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::test {
namespace {

class TracedExample : public DebuggerTest, public ::testing::WithParamInterface<std::string> {
protected:
    /// The traced pass's first target, as the plain shaders draw it with no blending.
    Image drawnWithoutProbes(const TraceSelector& selector) {
        Rehearsal plain(player, player.advanceTo(0));
        const uint32_t index = selector.passIndex.value_or(0);
        const LoadedPass& pass = plain.scene().passes[index];
        plain.ownPipeline((*pass.drawables)[selector.drawable.value_or(0)].setup)
            .blend.targets[0]
            .enable = false;
        FramePlan plan = plain.plan();
        std::erase_if(plan.passes, [&](const PassPlan& later) { return later.loadedPass > index; });
        // A rehearsal would put a target with feedback back before it could be read.
        player.renderer().prepare(std::make_shared<const Resources>(plain.scene().resources),
                                  player.scene().scene.output.size);
        player.renderer().run(plan);
        return plain.readImage(pass.colors[0].image, 0);
    }
};

TEST_P(TracedExample, OutputIsThePixelDrawn) {
    SceneRequest request{{{GetParam()}}};
    for (const char* setting :
         {"output.size=[64,36]", "output.samples=1", "output.shadow_size=256"})
        request.settings.push_back(parseSetting(setting));
    if (unmetNeed(workspace.read(request, log)))
        GTEST_SKIP() << "it needs a file that is not here";
    player.setScene(workspace.load(request, log).loaded);

    int compared = 0;
    for (const auto& [x, y] :
         {std::pair(32U, 18U), {24U, 24U}, {41U, 21U}, {33U, 30U}, {20U, 12U}}) {
        if (compared == 2)
            break;
        DebugTrace result;
        const std::string error = errorOf([&, x = x, y = y] { result = tracePixel(x, y); });
        if (contains(error, "only HLSL"))
            GTEST_SKIP() << "it is not HLSL";
        if (contains(error, "no pixel shader wrote") || result.discarded)
            continue;
        ASSERT_EQ(error, "no error");
        const Image drawn = drawnWithoutProbes(result.selector);
        const auto& numbers = result.outputs.at(0).value.numbers;
        for (int channel = 0; channel < 3; ++channel) {
            double traced = numbers.at(channel).value_or(-1);
            if (infoOf(drawn.format).kind == FormatClass::Unorm)
                traced = std::clamp(traced, 0.0, 1.0);
            if (drawn.srgb)
                traced = traced <= 0.0031308 ? 12.92 * traced
                                             : 1.055 * std::pow(traced, 1 / 2.4) - 0.055;
            EXPECT_NEAR(traced, drawn.texel(x, y)[channel], 0.003 * std::max(1.0, traced))
                << x << "," << y;
        }
        ++compared;
    }
    EXPECT_GT(compared, 0);
}

std::string exampleNameOf(const ::testing::TestParamInfo<std::string>& info) {
    std::string name = fileNameOf(folderOf(info.param)) + "_" + stemOf(info.param);
    std::ranges::replace(name, '-', '_');
    return name;
}

INSTANTIATE_TEST_SUITE_P(Examples, TracedExample,
                         ::testing::ValuesIn(findScenes({projectPath("examples")})), exampleNameOf);

} // namespace
} // namespace fxlab::test
