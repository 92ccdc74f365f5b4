// Finding out in the window why a picture is wrong.
#include "window_fixture.hpp"

namespace fxlab::test {
namespace {

class Explaining : public Window {
protected:
    Explaining() { size = "800x600"; }
};

TEST_F(Explaining, AClickSelectsTheObjectWhoseHandlesThenMoveIt) {
    folder.write("main.hlsl", "float4 paint; float4 main() : SV_Target { return paint; }");
    // The picture is 452x560, and a unit is 56 pixels.
    folder.write("scene.toml", R"(camera.main = { position = [0, 0, -12], height = 10 }
material.m.pixel = "main.hlsl"
object.upper = { mesh = "quad", material = "m", position = [0, 2, 0], values.paint = [1, 0, 0] }
object.lower = { mesh = "quad", material = "m", position = [0, -2, 0], values.paint = [0, 1, 0] }
)");
    open(".");
    const Patch lower = find(green, 1000);
    click(lower.x - 30, lower.y + 30);
    const Patch arrow = find(xArrowColor, 50);
    EXPECT_NEAR(arrow.y, 392, 2);
    EXPECT_TRUE(sees([](const Screenshot& screen) {
        return screen.find(selectionColor).count > 2000;
    })) << "the history marks the event that wrote it";
    drag(arrow.x, arrow.y, arrow.x - 56, arrow.y);
    desktop.xdotool("key ctrl+s");
    EXPECT_TRUE(eventually(
        [&] { return contains(folder.read("scene.toml"), "position = [-1.0, -2.0, 0.0]"); }));
}

TEST_F(Explaining, TheWrongMulOrderIsFoundAndOneClickTriesTheOther) {
    folder.write("main.hlsl", R"(float4x4 worldViewProjection;
float4 VS(float4 position : POSITION) : SV_Position { return mul(worldViewProjection, position); }
float4 PS() : SV_Target { return float4(0, 1, 0, 1); })");
    folder.write("scene.toml", R"(camera.main.position = [0, 0, -12]
material.m = { vertex = "main.hlsl:VS", pixel = "main.hlsl:PS" }
object.card = { mesh = "quad", material = "m", position = [2, 0, 5] }
)");
    open(".");
    EXPECT_GT(std::abs(find(green, 100).x - 305), 20);
    desktop.xdotool("key x");
    clickTryButton();
    // 226 + 280 * (2 / 17) / tan(22.5 degrees)
    EXPECT_TRUE(
        sees([](const Screenshot& screen) { return std::abs(screen.find(green).x - 305) < 2; }));
}

TEST_F(Explaining, APictureThatTurnsBlackWhileItPlaysGetsAWarning) {
    folder.write("scene.toml", fullscreenScene);
    folder.write("main.hlsl", shaderOf("float4(time < 1, 0, 0, 1)", "float time;"));
    open(". --paused");
    ASSERT_TRUE(sees(red));
    desktop.xdotool("key space");
    EXPECT_TRUE(logs("the picture is all black"));
}

} // namespace
} // namespace fxlab::test
