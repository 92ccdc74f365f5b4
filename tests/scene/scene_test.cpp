#include "base/file.hpp"
#include "scene/scene.hpp"
#include "support/support.hpp"

#include <random>

namespace fxlab::test {
namespace {

Node documentOf(const std::string& text) {
    return parseToml(std::make_shared<const Source>(Source{"dir/s.toml", text}));
}

Scene sceneOf(const std::string& text, const std::vector<std::string>& settings = {}) {
    Node document = documentOf(text);
    for (const std::string& setting : settings)
        applySetting(document, parseSetting(setting));
    LoadLog log;
    return readScene(document, {}, log);
}

TEST(Scene, EveryKeyHasADefault) {
    const Scene scene = sceneOf("[camera.a]\n[light.a]\n[texture.a]\n[target.a]\n[buffer.a]\n["
                                "material.a]\n[object.a]\n[[pass]]");
    EXPECT_EQ(scene.output.size, (Extent{1280, 720}));
    EXPECT_EQ(scene.cameras.front().name, "main");
    EXPECT_EQ(scene.targets.front().name, "screen");
    EXPECT_EQ(scene.passes.front().objects, std::vector<uint32_t>{0});
}

TEST(Scene, KeepsTheOrderOfTheFileAndItsFolder) {
    const Scene scene =
        sceneOf("[object.z]\n[object.a]\nmesh = 'm.obj'\n[material.m]\npixel = 'p.hlsl'");
    EXPECT_EQ(scene.objects[0].name, "z");
    EXPECT_EQ(scene.objects[1].mesh.file, "dir/m.obj");
    EXPECT_EQ(scene.materials[0].stages[0].path, "dir/p.hlsl");
    EXPECT_EQ(scene.materials[0].stages[0].entry.name, "main");
}

TEST(Scene, SettingsReachEveryKindOfKey) {
    const Scene scene =
        sceneOf("[[pass]]\n[[pass]]\nname = 'late'",
                {"camera.main.fov=60", "pass.late.enabled=false", "pass.0.clear=[1,0,0]",
                 "output.format=r32f", "object.o.mesh=here.obj"});
    EXPECT_EQ(scene.cameras[0].fov, 60);
    EXPECT_FALSE(scene.passes[1].enabled);
    EXPECT_EQ(scene.passes[0].clear, Vec4(1, 0, 0, 1));
    EXPECT_EQ(scene.targets[0].format, Format::R32F);
    EXPECT_EQ(scene.objects[0].mesh.file, "here.obj") << "a setting's path is the caller's own";
    EXPECT_TRUE(contains(errorOf([] { sceneOf("", {"camera.main.fvo=1"}); }),
                         "--set:1:13: error: unknown key 'fvo'; did you mean 'fov'?"));
}

TEST(Scene, SceneValuesStandInAnywhereAndSwitchPasses) {
    const std::string text = "[values]\nn = 5\nmode = 'a'\n[object.o]\nmesh = { shape = 'prism', "
                             "sides = '@values.n' }\n[[pass]]\nwhen = { mode = ['a', 'b'] }";
    EXPECT_EQ(sceneOf(text).objects[0].mesh.cells[0], 5U);
    EXPECT_TRUE(sceneOf(text, {"values.mode=b"}).passes[0].enabled);
    EXPECT_FALSE(sceneOf(text, {"values.mode=c"}).passes[0].enabled);
}

TEST(Scene, ValuesSurviveBeingWrittenOut) {
    const Node value =
        *documentOf(R"(v = { "a b" = [1, -2.5, 1e30, 3.0], c = "q\"\\\né", d = true })").find("v");
    EXPECT_TRUE(documentOf("v = " + toToml(value)).find("v")->sameAs(value)) << toToml(value);
}

TEST(Scene, RefusesWithALocatedMessage) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"format = 2", "s.toml:1:10: error: this scene is of format 2"},
        {"[output]\nsize = [1, 2", "s.toml:2:13: error:"},
        {"[outptu]", "1:2: error: unknown key 'outptu'; did you mean 'output'?"},
        {"[output]\nsize = [0, 2]", "2:9: error: this must be a whole number from 1 to 16384"},
        {"[output]\nsamples = 3", "2:11: error: 'samples' must be a power of two"},
        {"[camera]\nfov = 3", "2:1: error: each camera needs a name"},
        {"[pass]", "1:2: error: write each pass as [[pass]]"},
        {"[camera.main]\nfov = nan", "2:7: error: 'fov' must be a finite number"},
        {"[camera.main]\nposition = [1, 2]", "2:12: error: 'position' must be 3 numbers"},
        {"[camera.main]\nposition = 1\ntarget = 1",
         "3:10: error: the camera's target is at its position"},
        {"[light.a]\ndirection = 0", "2:13: error: 'direction' must be a direction"},
        {"[material.a]\nblend = 'alhpa'",
         "2:9: error: unknown blend 'alhpa'; did you mean 'alpha'?"},
        {"[material.a]\nvertex = 'a'\nhull = 'a'",
         "3:1: error: a hull shader needs a domain shader"},
        {"[material.a]\npixel = 'a'\neffect = 'a'", "3:1: error: 'effect' cannot go with 'pixel'"},
        {"[material.a]\nconstants.c0 = [1]", "2:11: error: 'c0' is not a register"},
        {"[material.water]\n[object.a]\nmaterial = 'watre'",
         "3:12: error: there is no material 'watre'; did you mean 'water'?"},
        {"[object.a]\nmesh = { shape = 'cube', radius = 1 }", "2:26: error: unknown key 'radius'"},
        {"[object.a]\nmesh = { shape = 'grid', cells = 30000 }",
         "2:8: error: this shape is over the limit"},
        {"[object.a]\nmesh = { positions = [[0, 0]], indices = [1] }",
         "2:43: error: this must be a whole number from 0 to 0"},
        {"[object.a]\nparent = 'a'", "2:10: error: there is no earlier object 'a'"},
        {"[[pass]]\nviewport = [0, 0, 320, 180]",
         "2:12: error: 'viewport' must be [left, top, width, height] as fractions"},
        {"[[pass]]\nto = ['screen', 'screen']", "2:17: error: the pass writes to 'screen' twice"},
        {"[[expect]]\npixel = [1, 1]", "1:1: error: an expectation needs"},
        {"[texture.a]\nfile = \"maps\\rock.png\\q\"", "write a path with forward slashes"},
    };
    for (const auto& [text, message] : cases) {
        const std::string& scene = text;
        EXPECT_TRUE(contains(errorOf([&] { sceneOf(scene); }), message)) << scene;
    }
}

/// This file was stored with format 1. It must open whole for ever; never edit it.
TEST(Scene, Format1StillOpens) {
    LoadLog log;
    const Scene scene =
        readScene(parseToml(readSource(projectPath("tests/scene/format1.toml"))), {}, log);
    EXPECT_EQ(scene.output.size, (Extent{64, 32}));
    EXPECT_EQ(scene.cameras[0].position, Vec3(0, 2, -6));
    EXPECT_TRUE(scene.lights[0].shadows);
    EXPECT_EQ(scene.targets[1].format, Format::Rgba16F);
    EXPECT_EQ(scene.materials[0].stages[0].entry.name, "VS");
    EXPECT_EQ(scene.materials[0].states.cull, Cull::None);
    EXPECT_EQ(scene.materials[1].constants[0].second, (std::vector<uint32_t>{1065353216, 0}));
    EXPECT_EQ(scene.objects[0].mesh.cells, (std::array<uint32_t, 3>{20, 10, 1}));
    EXPECT_EQ(scene.objects[1].mesh.vertices, 3U);
    EXPECT_EQ(scene.passes[1].kind, Pass::Kind::Fullscreen);
    EXPECT_EQ(scene.expectations[0].values, (std::vector<double>{0.75, 0.75, 0.25, 1}));
}

TEST(Scene, AnyDamageGivesASceneOrALocatedError) {
    const std::string whole = readSource(projectPath("tests/scene/format1.toml"))->text;
    const std::vector<std::string> words = {
        "[]", "{}",    "-1",          "1e99",           "nan", "''", "true",
        "0",  "[[1]]", "'@values.x'", "[1, 2, 3, 4, 5]"};
    std::mt19937 random(1);
    for (int i = 0; i < 1000; ++i) {
        std::string text = whole;
        const size_t at = text.find("= ", random() % (text.rfind("= ") + 1)) + 2;
        text.replace(at, i % 4 == 0 ? random() % 8 : text.find('\n', at) - at,
                     words[random() % words.size()]);
        const std::string outcome = errorOf([&] { sceneOf(text); });
        EXPECT_TRUE(outcome == "no error" || outcome.starts_with("dir/s.toml:")) << outcome;
    }
}

} // namespace
} // namespace fxlab::test
