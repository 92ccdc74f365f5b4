#include "base/file.hpp"
#include "support/device.hpp"

#include <algorithm>
#include <cmath>

namespace fxlab::test {
namespace {

/// Every scene under tests/scenes and examples is a test: its [[expect]] probes must hold.
class SceneTest : public DeviceTest, public ::testing::WithParamInterface<std::string> {};

TEST_P(SceneTest, MeetsItsExpectations) {
    const auto results = checkScene({{{GetParam()}}}, {}, workspace, player, log);
    if (results.empty())
        GTEST_SKIP() << "it needs a file that is not here";
    for (const CheckResult& result : results)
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

/// What holds of whole pictures, which probes cannot say.
class Library : public DeviceTest {
protected:
    using Settings = std::vector<std::string>;

    Image draw(const std::string& scene, Settings settings, const Settings& more = {}) {
        settings.insert(settings.end(), more.begin(), more.end());
        open({scene}, settings);
        player.drawAt(0);
        return player.output();
    }

    /// The share of the pixels in which a channel differs by more than the tolerance.
    static double shareApart(const Image& a, const Image& b, float tolerance) {
        double apart = 0;
        for (uint32_t y = 0; y < a.height; ++y) {
            for (uint32_t x = 0; x < a.width; ++x) {
                const Vec4 gap = a.texel(x, y) - b.texel(x, y);
                apart += !(std::abs(gap.r) <= tolerance && std::abs(gap.g) <= tolerance &&
                           std::abs(gap.b) <= tolerance);
            }
        }
        return apart / a.width / a.height;
    }

    std::string errorOfScene(const std::string& text) {
        return errorOf([&] { workspace.load({{{folder.write("s.toml", text)}}}, log); });
    }
};

TEST_F(Library, NeitherTheRendererNorTessellationChangesThePicture) {
    const std::string scene = projectPath("examples/courtyard");
    const Settings small = {"output.size=[160,90]", "output.shadow_size=256", "values.fxaa=false"};
    const Image forward = draw(scene, small);
    EXPECT_LT(shareApart(forward, draw(scene, small, {"renderer=deferred"}), 2.5F / 255), 0.005);
    EXPECT_LT(shareApart(forward, draw(scene, small, {"values.tessellationRange=6"}), 2.5F / 255),
              0.005);
}

TEST_F(Library, TheLightGridLosesNoLamp) {
    std::string text = "renderer = 'forward'\n[output]\nsize = 64\nformat = 'rgba32f'\ntonemap = "
                       "'none'\n[object.floor]\nmesh = { shape = 'grid', size = 200 }\n";
    for (int i = 0; i < 300; ++i)
        text += fmt::format("[light.l{}]\ntype = '{}'\nposition = [{}, 1, {}]\nrange = {}\n"
                            "direction = [0, -1, 0]\ncutoff = 170\n",
                            i, i % 7 == 0 ? "spot" : "point", i * 37 % 191 - 95, i * 53 % 181 - 90,
                            i == 299 ? 1000 : 3 + i % 5);
    const std::string scene = folder.write("lamps.toml", text);
    const Image everyLamp = draw(scene, {"defines.FXLAB_LIGHT_GRID=false"});
    EXPECT_EQ(shareApart(everyLamp, draw(scene, {}), 1e-4F), 0);
    EXPECT_GT(shareApart(everyLamp, draw(scene, {"pass.'light grid'.enabled=false"}), 0.01F), 0.05)
        << "with an empty grid, no lamp should be found";
}

TEST_F(Library, TessellatedTerrainHasNoCracks) {
    const Settings settings = {
        "post=[]",
        "output={ size = 256, tonemap = 'none', clear = [1, 1, 1, 0], shadow_size = 64 }",
        "values.inset=false",
        "pass.island.draw=['terrain']",
        "texture.sky.size=8",
        "texture.ground.size=8",
        "texture.height.size=256",
        "camera.main.target=[5, 0, 10]"};
    // From each of these, the terrain fills the view.
    for (const char* place : {"[0, 200, 0]", "[-35, 80, -30]", "[45, 75, 60]"}) {
        const Image image = draw(projectPath("examples/volcano"), settings,
                                 {fmt::format("camera.main.position={}", place)});
        int background = 0;
        for (uint32_t i = 0; i < image.width * image.height; ++i)
            background += image.texel(i % image.width, i / image.width).a != 1;
        EXPECT_EQ(background, 0) << place;
    }
}

TEST_F(Library, SponzaMeetsItsExpectationsWithTheModel) {
    const std::string model = sharedPath("assets/sponza/sponza.obj");
    if (!isFile(model))
        GTEST_SKIP() << "it needs " << model;
    const SceneRequest request{{{projectPath("examples/sponza")}},
                               {parseSetting("values.model=" + quoteToml(model))}};
    const auto results = checkScene(request, {}, workspace, player, log);
    EXPECT_FALSE(results.empty());
    for (const CheckResult& result : results)
        EXPECT_TRUE(result.passed()) << result.name << "\n" << Error(result.problems).what();
}

TEST_F(Library, AScenesOwnKeysWinOverThoseThatItIncludes) {
    folder.write("a.toml", "include = 's.toml'\n[light.l]\nintensity = 2\nrange = 3\ncutoff = "
                           "4\n[[pass]]\nname = 'a'\n[[expect]]\npixel = [0, 0]\ncolor = 1");
    folder.write("b.toml", "include = 'a.toml'\n[light.l]\nrange = 5\n[[pass]]\nname = 'b'");
    const std::string path = folder.write(
        "s.toml", "include = ['a.toml', 'b.toml']\npost = 'swap'\n[light.l]\nintensity = 6\n"
                  "[[pass]]\nname = 'own'");
    const Scene scene = workspace.read({{{path}}, {parseSetting("pass.b.enabled=false")}}, log);
    EXPECT_EQ(scene.lights.at(0).intensity, 6);
    EXPECT_EQ(scene.lights.at(0).range, 5);
    EXPECT_EQ(scene.lights.at(0).cutoff, 4);
    std::string names;
    for (const Pass& pass : scene.passes)
        names += pass.name + (pass.enabled ? " " : "(off) ");
    EXPECT_EQ(names, "a b(off) own swap ");
    EXPECT_TRUE(scene.expectations.empty());
}

TEST_F(Library, WhatIsMissingIsNamed) {
    EXPECT_TRUE(contains(errorOfScene("post = ['blom']"), "did you mean 'bloom'?"));
    EXPECT_TRUE(contains(errorOfScene("renderer = 'defered'"), "did you mean 'deferred'?"));
    EXPECT_TRUE(contains(errorOfScene("include = 'gone.toml'"), "s.toml:1:11"));
    const std::string needy =
        "[[need]]\nfile = 'm.obj'\nhint = 'ask'\n[[expect]]\npixel = [0, 0]\ncolor = 1";
    EXPECT_TRUE(contains(errorOfScene(needy), "m.obj'; ask"));
    EXPECT_TRUE(checkScene({{{folder / "s.toml"}}}, {}, workspace, player, log).empty());
    folder.write("m.obj", "");
    EXPECT_EQ(checkScene({{{folder / "s.toml"}}}, {}, workspace, player, log).size(), 1U);
}

} // namespace
} // namespace fxlab::test
