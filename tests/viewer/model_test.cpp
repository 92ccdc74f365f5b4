// The parts of the viewer that need no window.
#include "base/file.hpp"
#include "base/text.hpp"
#include "scene/toml_edit.hpp"
#include "support/support.hpp"
#include "viewer/files/editor.hpp"
#include "viewer/inspector/inspection.hpp"
#include "viewer/open_document.hpp"
#include "viewer/viewport/camera_moves.hpp"
#include "viewer/viewport/playhead.hpp"

#include <cmath>
#include <filesystem>
#include <numbers>

namespace fxlab::viewer {
namespace {

using test::contains;

TEST(EditToml, ChangesNothingButTheSetting) {
    const std::vector<std::array<const char*, 3>> cases = {
        {"[a]\nx = 1  # why\ny = 2\n", "a.x=2.5", "[a]\nx = 2.5  # why\ny = 2\n"},
        {"a = { 'é' = \"}#\", x = 1 }\n", "a.x=true", "a = { 'é' = \"}#\", x = true }\n"},
        {"x = [\n 1, # ]\n 2,\n] # end\n", "x=[3, 4]", "x = [3, 4] # end\n"},
        {"x = '''a\n'b'''' # end\n", "x=\"c\"", "x = \"c\" # end\n"},
        {"x = [1, 2]\n", "x.1=1e-7", "x = [1, 1e-07]\n"},
        {"[a]\nx = 1 # one\n\n# about b\n[b]\n", "a.y=2",
         "[a]\nx = 1 # one\ny = 2\n\n# about b\n[b]\n"},
        {"[a]\nx = [\n[1],\n]", "a.y=2", "[a]\nx = [\n[1],\n]\ny = 2"},
        {"[m.a]\nvalues = { x = 1 }\n", "m.a.values.y=2", "[m.a]\nvalues = { x = 1, y = 2 }\n"},
        {"[m.a]\nvalues = {}\n", "m.a.values.y=2", "[m.a]\nvalues = { y = 2 }\n"},
        {"[m.a]\n", "m.a.values.y=2", "[m.a]\nvalues = { y = 2 }\n"},
        {"[m.a]\nvalues.x = 1\n", "m.a.values.y=2", "[m.a]\nvalues.x = 1\nvalues.y = 2\n"},
        {"[m.a]\nx = nan\n", "m.'b c'.x=2", "[m.a]\nx = nan\n\n[m.\"b c\"]\nx = 2\n"},
        {"[m.a]\n", "m.x=2", "[m.a]\n\n[m]\nx = 2\n"},
        {"format = 1", "output.wireframe=true", "format = 1\n\n[output]\nwireframe = true\n"},
        {"[[pass]]\nname = 'a'\n[[pass]]\n", "pass.a.enabled=false",
         "[[pass]]\nname = 'a'\nenabled = false\n[[pass]]\n"},
        {"[[pass]]\n[[pass]]\n", "pass.1.enabled=false", "[[pass]]\n[[pass]]\nenabled = false\n"}};
    for (const auto& [before, setting, after] : cases)
        EXPECT_EQ(editToml({"scene.toml", before}, std::array{parseSetting(setting)}), after);
    EXPECT_TRUE(contains(
        test::errorOf([] {
            editToml({"scene.toml", "[a.mesh]\nx = 1\n"}, std::array{parseSetting("a.mesh=2")});
        }),
        "cannot write 'a.mesh = 2'"));
}

TEST(EditToml, KeepsWindowsLineEndsAndTheMark) {
    const test::TempFolder folder;
    editTomlFile(
        folder.write("scene.toml", "\xEF\xBB\xBF[a]\r\nx = 1\r\n"), [](const Source& source) {
            return editToml(source, std::array{parseSetting("a.x=2"), parseSetting("a.y=3")});
        });
    EXPECT_EQ(folder.read("scene.toml"), "\xEF\xBB\xBF[a]\r\nx = 2\r\ny = 3\r\n");
}

class Document : public ::testing::Test {
protected:
    Document() { setenv("XDG_CACHE_HOME", folder.path().c_str(), 1); }

    void waitUntil(const std::function<bool()>& condition) {
        for (int tries = 0; document.update(), document.isLoading() || !condition(); ++tries) {
            ASSERT_LT(tries, 12'000);
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
    }
    void settle() {
        waitUntil([] { return true; });
    }

    void open() {
        folder.write("a.hlsl", shader);
        folder.write("scene.toml", R"([values]
bias = 3
[texture.one]
[texture.two]
[material.m]
pixel = "a.hlsl"
values = { gain = 2, aim = "@light.sun.direction", map = "@texture.one" }
defines = { FAST = false }
[object.ball]
mesh = "sphere"
material = "m"
[[pass]]
name = "all"
[[control]]
key = "material.m.values.level"
label = "Höhe"
range = [0, 2]
)");
        document.open({{{folder.path()}}});
        settle();
        ASSERT_TRUE(document.scene()) << messages();
    }

    /// The first for this key; null if there is none.
    const Property* property(const std::string& key) const {
        return findProperty(document.properties(), split(key, '.'));
    }

    std::string summary(const std::string& key) const {
        constexpr std::array kinds = {"number", "color", "switch", "choice", "text"};
        const Property* found = property(key);
        if (!found)
            return "none";
        std::string text =
            fmt::format("{}: {} {}", found->label, kinds[static_cast<size_t>(found->kind)],
                        toToml(found->value));
        if (found->range)
            text += fmt::format(" {}..{}", found->range->x, found->range->y);
        for (const Node& choice : found->choices)
            text += " " + choice.key;
        return text;
    }

    std::string messages() const { return Error(document.diagnostics()).what(); }

    const std::string shader = R"(
float time; float3 lightColor; float3 aim; float bias; float level = 0.1;
float gain < string UIName = "Gain"; float UIMin = -1; float UIMax = 4; > = 1;
float3 tint = float3(1, 0.5, 0);
int mode < string UIChoices = "Flat, Toon"; > = 1;
bool lit = true;
struct Fog { float density; }; Fog fog;
Texture2D map;
float4 main() : SV_Target {
    return float4(tint * lightColor * aim, time + level + gain + mode + lit + fog.density + bias) +
           map.Load(0);
})";
    test::TempFolder folder;
    OpenDocument document{[] {}};
};

TEST_F(Document, OffersWhatReflectionAndTheSceneKnow) {
    open();
    EXPECT_EQ(document.properties().front().title, "Controls");
    const std::vector<std::pair<const char*, const char*>> expected = {
        {"material.m.values.level", "Höhe: number 0.1 0..2"},
        {"material.m.values.gain", "Gain: number 2.0 -1..4"},
        {"material.m.values.tint", "tint: color [1.0, 0.5, 0.0]"},
        {"material.m.values.mode", "mode: choice 1 Flat Toon"},
        {"material.m.values.lit", "lit: switch true"},
        {"material.m.values.fog.density", "fog.density: number 0.0"},
        {"material.m.values.map", "map: choice \"@texture.one\" one two"},
        {"material.m.defines.FAST", "FAST: switch false"},
        {"values.bias", "bias: number 3.0"},
        {"pass.all.enabled", "On: switch true"},
        {"object.ball.mesh.slices", "Slices: number 48 3..128"},
        {"material.m.values.bias", "none"},
        {"material.m.values.time", "none"},
        {"material.m.values.lightColor", "none"},
        {"material.m.values.aim", "none"}};
    for (const auto& [key, text] : expected)
        EXPECT_EQ(summary(key), text) << key;
}

TEST_F(Document, TakesAndSavesEveryProperty) {
    open();
    for (const PropertySection& section : document.properties()) {
        for (const PropertyGroup& group : section.groups) {
            if (group.enabled)
                document.tweak(*group.enabled, group.enabled->value);
            for (const Property& one : group.properties)
                if (one.label != "Tone mapping") // Its value, "default", is none that can be set.
                    document.tweak(one, one.value);
        }
    }
    document.tweak(*property("object.ball.mesh.slices"), Node{Node::Kind::Integer, 7});
    settle();
    EXPECT_EQ(messages(), "");
    document.save();
    settle();
    EXPECT_EQ(messages(), "");
    EXPECT_TRUE(document.tweaks().all().empty());
    const Scene& scene = document.scene()->loaded->scene;
    EXPECT_EQ(scene.objects.front().mesh.cells[0], 7);
    EXPECT_TRUE(scene.lights.front().shadows) << "the default sun has them";
}

TEST_F(Document, SavesWhatItShowsOfIncludedThings) {
    folder.write(
        "part.toml",
        "[light.first]\n[light.second]\n[object.post]\nmesh = { shape = 'prism', sides = 9 }");
    folder.write("scene.toml",
                 "include = 'part.toml'\nrenderer = 'forward'\n[[pass]]\n[[pass]]\n[[pass]]\n");
    document.open({{{folder.path()}}, {parseSetting("post=bloom")}});
    settle();
    EXPECT_FALSE(property("values.exposure")) << "tone mapping has its own";
    EXPECT_FALSE(property("material.gaussian.values.sigma")) << "each pass has its own";
    // The renderer's two passes come first.
    for (const char* text : {"pass.2.enabled=false", "pass.'bloom bright'.enabled=false",
                             "pass.'bloom join'.enabled=false", "object.post.mesh.radius=2",
                             "light.second.intensity=3", "values.bloomStrength=0.5"})
        document.tweak(parseSetting(text).path, parseSetting(text).value);
    settle();
    EXPECT_EQ(messages(), "");
    const std::string shown = canonicalToml(document.scene()->document);
    document.save();
    document.open({{{folder.path()}}});
    settle();
    ASSERT_EQ(messages(), "");
    EXPECT_EQ(canonicalToml(document.scene()->document), shown);
    EXPECT_EQ(document.scene()->loaded->scene.lights.front().name, "first");
    EXPECT_TRUE(
        contains(folder.read("scene.toml"), "[[pass]]\nenabled = false\n[[pass]]\n[[pass]]\n"));
    EXPECT_TRUE(contains(
        folder.read("scene.toml"),
        "[set]\npass.\"bloom bright\".enabled = false\npass.\"bloom join\".enabled = false\n"));
}

TEST_F(Document, SavesTheCommandLineOfABareShader) {
    const std::filesystem::path before = std::filesystem::current_path();
    std::filesystem::current_path(folder.path());
    folder.write("a.hlsl", "float gain; float4 main() : SV_Target { return gain * BLUE; }");
    document.open({{{"a.hlsl"}}, {parseSetting("values.gain=2")}, {{{"BLUE", "0.5"}}}});
    settle();
    document.open({{{document.save()}}});
    settle();
    std::filesystem::current_path(before);
    EXPECT_EQ(messages(), "");
    EXPECT_EQ(summary("values.gain"), "gain: number 2.0");
}

TEST_F(Document, SetsTweaksAsideWhileTheSceneHasNoPlaceForThem) {
    open();
    const std::string scene = folder.read("scene.toml");
    document.tweak({"material", "m", "values", "level"}, Node{Node::Kind::Float, 0.7});
    document.tweak({"object", "ball", "scale"}, Node{Node::Kind::Float, 2});
    folder.write("scene.toml", "[object.other]\n");
    waitUntil([&] { return property("object.other.scale") != nullptr; });
    EXPECT_EQ(document.scene()->loaded->scene.objects.size(), 1);
    EXPECT_TRUE(contains(messages(), "warning: the change to object.ball.scale is left out"));

    folder.write("scene.toml", scene);
    waitUntil([&] { return property("object.ball.scale") != nullptr; });
    EXPECT_FALSE(contains(messages(), "left out"));
    EXPECT_EQ(summary("material.m.values.level"), "Höhe: number 0.7 0..2");
    EXPECT_EQ(summary("object.ball.scale"), "Scale: number [2.0, 2.0, 2.0]");
}

TEST_F(Document, MarksWhereAValueCameFrom) {
    open();
    EXPECT_EQ(property("material.m.values.fog.density")->source, ValueSource::Unset);
    EXPECT_EQ(property("material.m.values.tint")->source, ValueSource::Initializer);
    EXPECT_EQ(property("material.m.values.gain")->source, ValueSource::Scene);
}

TEST_F(Document, UndoesAWholeDragAtOnce) {
    open();
    const KeyPath gain = {"material", "m", "values", "gain"};
    const auto value = [&] {
        settle();
        return findProperty(document.properties(), gain)->value.number;
    };
    for (const double step : {2.1, 2.2, 3.0})
        document.tweak(gain, {Node::Kind::Float, step});
    document.endUndoStep();
    document.untweak();
    EXPECT_EQ(value(), 2);
    document.undo();
    EXPECT_EQ(value(), 3) << "a reset can be undone";
    document.undo();
    EXPECT_EQ(value(), 2);
    EXPECT_FALSE(document.history().canUndo());
    document.redo();
    EXPECT_EQ(value(), 3);
    document.tweak(gain, {Node::Kind::Float, 1});
    EXPECT_FALSE(document.history().canRedo());
}

TEST(Editor, IsGivenTheLineInItsOwnWay) {
    const auto command = [](const std::string& editor, const std::string& file = "a b.hlsl") {
        return join(editorCommand(editor, {wholeFile(file).source, 12, 5}), "|");
    };
    EXPECT_EQ(command("/usr/bin/code --wait"), "/usr/bin/code|--wait|-g|a b.hlsl:12:5");
    EXPECT_EQ(command("vim"), "x-terminal-emulator|-e|vim|+12|a b.hlsl");
    EXPECT_EQ(command("'my editor' -n{line} {file}"), "my editor|-n12|a b.hlsl");
    EXPECT_EQ(command("unknown", "-x{line}.hlsl"), "unknown|./-x{line}.hlsl");
    EXPECT_EQ(command(" "), "");
}

void expectNear(const Vec3& actual, const Vec3& expected) {
    for (int i = 0; i < 3; ++i)
        EXPECT_NEAR(actual[i], expected[i], 1e-3) << "component " << i;
}

TEST(CameraMoves, AreLeftHanded) {
    const Pose start{{0, 0, -2}, {0, 0, 0}};
    const Vec3 up(0, 1, 0);
    constexpr float quarter = std::numbers::pi_v<float> / 2;
    expectNear(lookAround(start, up, {quarter, 0}).target, {2, 0, -2});
    expectNear(lookAround(start, up, {0, quarter / 3}).target, {0, 1, std::sqrt(3.0F) - 2});
    expectNear(lookAround(start, up, {0, 3}).target,
               {0, 1.9997F, -1.9651F}); // It stops at 89 degrees.
    expectNear(orbit(start, up, {quarter, 0}).position, {-2, 0, 0});
    expectNear(fly(start, up, {1, 2, 3}).position, {1, 2, 1});
    expectNear(pan({{0, 2, 0}, {0, 0, 0}}, up, {1, 3}).target, {1, 0, 3});
    expectNear(dolly(start, 0.25F, 0.1F).position, {0, 0, -0.5F});
    expectNear(dolly(start, 0.25F, 1).target, {0, 0, 0.5F});
}

TEST(Playhead, SkipsFramesOnlyWhereNoStateIsKept) {
    for (const bool stateful : {false, true}) {
        Playhead playhead;
        playhead.fps = 10;
        playhead.speed = 2;
        playhead.advance(stateful);
        playhead.elapse(0.5);
        playhead.advance(stateful);
        EXPECT_DOUBLE_EQ(playhead.time, stateful ? 0.1 : 1);
        playhead.stepForward();
        playhead.stepForward();
        for (int i = 0; i < 5; ++i) {
            playhead.elapse(1);
            playhead.advance(stateful);
        }
        EXPECT_DOUBLE_EQ(playhead.time, stateful ? 0.3 : 1.2);
    }
}

TEST(Inspection, FitsMarksAndReadsExactly) {
    const Image floats{.format = Format::R32F,
                       .width = 5,
                       .data = Blob(std::vector{2.0F, 2.8F, 6.0F, NAN, -INFINITY})};
    const FalseColor shown = falseColor(floats, {.range = std::nullopt, .markNonFinite = true});
    EXPECT_EQ(shown.range, Vec2(2, 6));
    EXPECT_EQ(shown.nans, 1);
    EXPECT_EQ(shown.infinities, 1);
    const std::array<Vec3, 5> colors = {Vec3(0), Vec3(0.2F), Vec3(1), {1, 0, 1}, {0, 1, 1}};
    for (uint32_t x = 0; x < colors.size(); ++x)
        expectNear(shown.image.texel(x, 0), colors[x]);
    EXPECT_EQ(describeTexel(floats, 1, 0).at(0), "2.8");
    const Image words{.format = Format::R32Uint, .data = Blob(std::vector{0xFFFFFFFDU})};
    EXPECT_EQ(describeTexel(words, 0, 0).at(0), "4294967293");
}

} // namespace
} // namespace fxlab::viewer
