// The window's picture, its reloading, and its time.
#include "window_fixture.hpp"

#include <utility>

namespace fxlab::test {
namespace {

TEST_F(Window, ShowsWhatRenderWritesAndMovesTheCamera) {
    folder.write("main.hlsl", shaderOf(literalOf(red)));
    folder.write("scene.toml", R"(
output.clear = [0.1, 0.2, 0.3]
camera.main.position = [0, 0, -12]
material.m.pixel = "main.hlsl"
object.card = { mesh = "quad", material = "m", rotation = [0, 0, 20] }
)");
    const Image picture = render();
    open(".");
    ASSERT_TRUE(sees([](const Screenshot& screen) { return screen.find(red).count > 0; }));
    desktop.xdotool("key Tab");
    ASSERT_TRUE(sees(picture));
    const int area = desktop.look().find(red).count;

    // Each move is repeated until it shows, but never so often that the card could leave the
    // window.
    using Check = std::function<bool(const Patch&)>;
    const std::vector<std::pair<std::string, Check>> moves = {
        {"key d", [](const Patch& card) { return card.x < 318; }},
        {"key q", [](const Patch& card) { return card.y < 198; }},
        {"key shift+w", [&](const Patch& card) { return card.count > area + 40; }},
        {"key Left", [](const Patch& card) { return card.x > 322; }},
        {"key f", [&](const Patch& card) { return card.count > 4 * area; }},
        {"click 5", [&](const Patch& card) { return card.count < area * 0.9; }},
        {"mousemove 20 200 mousedown 3 mousemove 20 204 mouseup 3",
         [](const Patch& card) { return card.y < 196; }},
        {"mousemove 20 200 mousedown 1 mousemove 30 200 mouseup 1",
         [&](const Patch& card) { return card.count < area * 0.97; }}};
    for (const auto& move : moves) {
        int left = 12;
        ASSERT_TRUE(sees([&](const Screenshot& screen) {
            const Patch card = screen.find(red);
            if (card.count > 0 && move.second(card))
                return true;
            if (left-- > 0)
                desktop.xdotool(move.first);
            return false;
        })) << move.first;
        desktop.xdotool("key c");
        ASSERT_TRUE(sees(picture)) << move.first;
    }

    desktop.xdotool("search --name fxlab windowsize 1 1");
    ASSERT_TRUE(sees([](const Screenshot& screen) { return screen.find(red).count <= 1; }));
    desktop.xdotool("search --name fxlab windowsize 700 450");
    ASSERT_TRUE(sees(render("700x450")));
    const Screenshot before = desktop.look();
    desktop.xdotool("key F12");
    ASSERT_TRUE(eventually([&] { return isFile(folder / "scene.png"); }));
    const Image saved = loadImage(folder / "scene.png", {.mips = false});
    EXPECT_EQ(saved.width, 700);
    EXPECT_TRUE(before.shows(saved));
}

TEST_F(Window, ReloadsHoweverAFileIsSaved) {
    folder.write("scene.toml", fullscreenScene);
    folder.write("main.hlsl", shaderOf(literalOf(red)));
    open(".");
    ASSERT_TRUE(sees(red));

    rewrite("main.hlsl", shaderOf(literalOf(green)));
    ASSERT_TRUE(sees(green)) << "in place";
    folder.write("main.hlsl", shaderOf(literalOf(blue)));
    ASSERT_TRUE(sees(blue)) << "by renaming";
    rewrite("main.hlsl", shaderOf(literalOf(0x101010)));
    ASSERT_TRUE(sees(0x101010));
    rewrite("main.hlsl", shaderOf(literalOf(0x202020)));
    rewrite("main.hlsl", shaderOf(literalOf(0x303030)));
    ASSERT_TRUE(sees(0x303030)) << "twice at once, at the same length";
    for (uint32_t color = 1; color <= 5; ++color) {
        std::this_thread::sleep_for(std::chrono::milliseconds(300)); // The editor's pace.
        rewrite("main.hlsl", shaderOf(literalOf(color)));
    }
    ASSERT_TRUE(sees(5)) << "every 300 ms";

    std::remove((folder / "main.hlsl").c_str());
    ASSERT_TRUE(seesError(true)) << "missing";
    EXPECT_TRUE(sees(5));
    const std::string whole = shaderOf(literalOf(red));
    rewrite("main.hlsl", whole.substr(0, whole.size() - 12));
    ASSERT_TRUE(eventually([&] { return contains(folder.read("log"), "main.hlsl:3:1:"); }));
    EXPECT_TRUE(sees(5)) << "half written";
    rewrite("main.hlsl", whole);
    ASSERT_TRUE(sees(red));
    ASSERT_TRUE(seesError(false));
}

TEST_F(Window, WaitsForABrokenSceneAndFollowsAllItsFiles) {
    const auto wall = [](int z) {
        return fmt::format("v -9 -9 {0}\nv 9 -9 {0}\nv 0 9 {0}\nf 1 2 3\n", z);
    };
    folder.write("scene.toml", "[output\n");
    folder.write("main.hlsl",
                 shaderOf("TINT * map.Load(0)", "#include \"tint.hlsli\"\nTexture2D map;"));
    folder.write("wall.obj", wall(0));
    paint(folder / "map.png", Vec4(1));
    open(".");
    ASSERT_TRUE(seesError(true));

    rewrite("scene.toml", R"(
output.clear = [0, 0, 1]
camera.main.position = [0, 0, -2]
texture.map.file = "map.png"
material.m = { pixel = "main.hlsl", values.map = "@texture.map" }
object.wall = { mesh = "wall.obj", material = "m" }
)");
    ASSERT_TRUE(eventually([&] { return contains(folder.read("log"), "tint.hlsli"); }));
    rewrite("tint.hlsli", "#define TINT " + literalOf(red));
    ASSERT_TRUE(sees(red)) << "an include that was missing";
    ASSERT_TRUE(seesError(false));
    rewrite("tint.hlsli", "#define TINT " + literalOf(0xFFFF00));
    ASSERT_TRUE(sees(0xFFFF00)) << "an include";
    paint(folder / "map.png", {0, 1, 1, 1});
    ASSERT_TRUE(sees(green)) << "a texture";
    rewrite("wall.obj", wall(5));
    ASSERT_TRUE(sees(blue)) << "a model, now behind the camera";
}

TEST_F(Window, KeepsASlidersValueAndSavesIt) {
    const std::string level = "float level < float UIMin = 0; float UIMax = 1; >;";
    const auto scene = [](const std::string& value) {
        return fmt::format("# Mine.\n[material.m]\nvalues = {{ level = {} }} # Dim.\n"
                           "pixel = 'main.hlsl'\n\n[[pass]]\nfullscreen = 'm'\n",
                           value);
    };
    folder.write("scene.toml", scene("0.2"));
    folder.write("main.hlsl", shaderOf("float4(level, 0, 0, 1)", level));
    open(".");
    ASSERT_TRUE(sees(0x330000));
    Patch slider;
    ASSERT_TRUE(sees([&](const Screenshot& screen) {
        slider = screen.find(sliderColor);
        return slider.count > 0 && slider.top < 200;
    }));
    const auto dragTo = [&](int x) {
        desktop.xdotool(fmt::format("mousemove {0} {1} mousedown 1 mousemove {2} {1} mouseup 1",
                                    slider.left + 10, slider.top + 8, x));
    };
    dragTo(30);
    ASSERT_TRUE(sees(0x000000));
    desktop.xdotool("key ctrl+r");
    ASSERT_TRUE(sees(0x330000)) << "reset";
    dragTo(635);
    ASSERT_TRUE(sees(red));
    rewrite("main.hlsl", shaderOf("float4(0, level, 0, 1)", level));
    ASSERT_TRUE(sees(green)) << "the tweak outlasts a reload";

    desktop.xdotool("key Next"); // With a change unsaved, this only warns.
    desktop.xdotool("key ctrl+s key Tab");
    EXPECT_TRUE(eventually([&] { return folder.read("scene.toml") != scene("0.2"); }));
    EXPECT_EQ(folder.read("scene.toml"), scene("1.0"));
    EXPECT_TRUE(sees(render()));
    rewrite("scene.toml", scene("0.4"));
    EXPECT_TRUE(sees(0x006600)) << "the file has the say again";
}

TEST_F(Window, StepsTimeAndStateAndMarksNaN) {
    // Red counts time in frames, green the frames that were drawn, and blue marks the shader.
    const auto shader = [](const std::string& mark) {
        return shaderOf("float4(time * 10 / 255, last.Load(0).g + 1.0 / 255, " + mark + ", 1)",
                        "float time; float zero = 0; Texture2D last;");
    };
    folder.write("main.hlsl", shader("0"));
    folder.write("scene.toml", R"(
output.format = "rgba32f"
material.m = { pixel = "main.hlsl", values.last = "@target.screen.previous" }
pass = [{ fullscreen = "m" }]
)");
    open(". --paused --fps 10 --time 2");
    ASSERT_TRUE(sees(0x140100));
    desktop.xdotool("key period key period key period");
    ASSERT_TRUE(sees(0x170400));
    rewrite("main.hlsl", shader("1"));
    ASSERT_TRUE(sees(0x1704FF)) << "time and state outlast a reload";
    desktop.xdotool("key r");
    ASSERT_TRUE(sees(0x0001FF));
    desktop.xdotool("key space");
    ASSERT_TRUE(sees([](const Screenshot& screen) { return screen.at(probeX, 4) >> 16 >= 2; }));

    desktop.xdotool("key space key i");
    rewrite("main.hlsl", shader("zero / zero"));
    EXPECT_TRUE(sees(0xFF00FF));
    rewrite("main.hlsl", shader("1 / zero"));
    EXPECT_TRUE(sees(0x00FFFF));
}

TEST_F(Window, FeedsShadertoyInput) {
    folder.write("toy.glsl", R"(
void mainImage(out vec4 color, vec2 at) {
    color = vec4(iMouse.xy / 255., 1. - texelFetch(iChannel0, ivec2(75, 2), 0).x, 1); // K, toggled.
})");
    folder.write("scene.toml", "pass = [{ shadertoy = 'toy.glsl', channel0 = 'keyboard' }]");
    open(".");
    ASSERT_TRUE(sees(0x0000FF));
    desktop.xdotool("mousemove 20 200 mousedown 1 mousemove 100 300 mouseup 1 key k");
    EXPECT_TRUE(sees(100 << 16 | (359 - 300) << 8));
}

TEST_F(Window, SwitchesExamplesWithoutGrowing) {
    const std::array<uint32_t, 2> colors = {green, blue};
    for (const int i : {0, 1}) {
        folder.write(fmt::format("examples/{}/scene.toml", i), fullscreenScene);
        folder.write(fmt::format("examples/{}/main.hlsl", i), shaderOf(literalOf(colors[i])));
    }
    paint(folder / "examples/1/picture.jpg", Vec4(1));
    ASSERT_EQ(symlink(projectPath("stdlib").c_str(), (folder / "stdlib").c_str()), 0);
    open("", fmt::format("FXLAB_DATA='{}'", folder.path()));
    Patch thumbnail;
    ASSERT_TRUE(sees([&](const Screenshot& screen) {
        thumbnail = screen.find(0xFFFFFF);
        return thumbnail.count > 10'000;
    }));
    desktop.xdotool(fmt::format("mousemove {} {} click 1", thumbnail.x, thumbnail.y));
    ASSERT_TRUE(sees(blue));

    const auto residentBytes = [&] {
        long pages = 0;
        std::ifstream(fmt::format("/proc/{}/statm", viewer->id())) >> pages >> pages;
        return pages * sysconf(_SC_PAGESIZE);
    };
    constexpr uint32_t warmUp = 8;
    constexpr uint32_t rounds = 20;
    long before = 0;
    for (uint32_t round = 0; round < warmUp + rounds; ++round) {
        if (round == warmUp)
            before = residentBytes();
        desktop.xdotool("key Next");
        ASSERT_TRUE(sees(green));
        rewrite("examples/1/main.hlsl", shaderOf(literalOf(blue)));
        desktop.xdotool("key Prior");
        ASSERT_TRUE(sees(blue));
        rewrite("examples/1/main.hlsl", shaderOf(literalOf(round)));
        ASSERT_TRUE(sees(round));
    }
    // Less than one picture in each round, which draws three.
    EXPECT_LT(residentBytes() - before, rounds * 640 * 400 * 4);
}

TEST(NoDisplay, PointsToRender) {
    const Outcome outcome = runIn(
        TempFolder(), fmt::format("env -u DISPLAY -u WAYLAND_DISPLAY '{}' view", FXLAB_PROGRAM));
    EXPECT_EQ(outcome.status, 3);
    EXPECT_TRUE(contains(outcome.err, "there is no display"));
    EXPECT_TRUE(contains(outcome.err, "fxlab render"));
}

} // namespace
} // namespace fxlab::test
