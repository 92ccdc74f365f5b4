// Changing a scene in the window: handles, undo, saving, and the user's editor.
#include "window_fixture.hpp"

#include <utility>

namespace fxlab::test {
namespace {

class Editing : public Window {
protected:
    /// The picture of an 800x600 window is 452x560, and this camera shows 56 pixels for each unit.
    void writeLampScene(const std::string& in = "") {
        size = "800x600";
        folder.write(in + "main.hlsl",
                     shaderOf("float4(lightPosition.x / 4, 1, 0, 1)", "float3 lightPosition;"));
        folder.write(in + "scene.toml", scene);
    }

    /// Drags the lamp two units to the right, which turns the card from green to (128, 255, 0).
    void moveLamp() const {
        find(green, 1000);
        desktop.xdotool("key l");
        const Patch arrow = find(xArrowColor, 50);
        drag(arrow.x, arrow.y, arrow.x + 112, arrow.y);
        find(0x80FF00, 1000);
    }

    /// An editor that writes down its arguments.
    std::string fakeEditor() const {
        folder.write("editor.sh", "echo \"$@\" >>opened");
        return "FXLAB_EDITOR='sh editor.sh {file} {line}'";
    }

    bool opened(const std::string& line) const {
        return eventually([&] {
            return isFile(folder / "opened") && contains(folder.read("opened"), line + "\n");
        });
    }

    const std::string scene = R"(camera.main = { position = [0, 0, -12], height = 10 }
light.lamp = { type = "point", position = [0, 3, 0] }
material.m.pixel = "main.hlsl"
object.card = { mesh = "quad", material = "m" }
)";
};

TEST_F(Editing, AHandleMovesALightAndUndoMovesItBack) {
    writeLampScene();
    open(".");
    moveLamp();
    desktop.xdotool("key ctrl+z");
    find(green, 1000);
    desktop.xdotool("key ctrl+y");
    find(0x80FF00, 1000);
    desktop.xdotool("key ctrl+q");
    ASSERT_TRUE(seesError(true)) << "it warns of the unsaved change";
    desktop.xdotool("key ctrl+s");
    ASSERT_TRUE(eventually(
        [&] { return contains(folder.read("scene.toml"), "position = [2.0, 3.0, 0.0]"); }));
    desktop.xdotool("key ctrl+q");
    EXPECT_EQ(std::exchange(viewer, nullptr)->finish(), 0);
}

TEST_F(Editing, WireframeIsNoUnsavedChange) {
    writeLampScene();
    open(".");
    find(green, 1000);
    desktop.xdotool("key z");
    ASSERT_TRUE(sees([](const Screenshot& screen) { return screen.find(green).count < 1000; }));
    desktop.xdotool("key ctrl+s key ctrl+q");
    EXPECT_EQ(std::exchange(viewer, nullptr)->finish(), 0);
    EXPECT_EQ(folder.read("scene.toml"), scene);
}

TEST_F(Editing, SavingAnInstalledExampleMakesACopy) {
    writeLampScene("data/examples/lamp/");
    ASSERT_EQ(symlink(projectPath("stdlib").c_str(), (folder / "data/stdlib").c_str()), 0);
    open("data/examples/lamp", fmt::format("FXLAB_DATA='{}'", folder / "data"));
    moveLamp();
    desktop.xdotool("key ctrl+s");
    ASSERT_TRUE(eventually([&] {
        return isFile(folder / "lamp/scene.toml") && folder.read("lamp/scene.toml") != scene;
    }));
    EXPECT_EQ(folder.read("data/examples/lamp/scene.toml"), scene);
    rewrite("lamp/main.hlsl", shaderOf(literalOf(blue)));
    find(blue, 1000);
}

TEST_F(Editing, FilesOpenInTheEditorAtAnErrorsLine) {
    writeLampScene();
    open(".", fakeEditor());
    find(green, 1000);
    rewrite("main.hlsl", shaderOf("nothing"));
    ASSERT_TRUE(seesError(true));
    desktop.xdotool("key ctrl+e");
    EXPECT_TRUE(opened("./main.hlsl 4"));
    desktop.xdotool("key o");
    click(600, 150); // The second file of the list.
    EXPECT_TRUE(opened("./scene.toml 1"));
}

TEST_F(Editing, NoPaneCoversThePicture) {
    size = "800x600";
    folder.write("scene.toml", fullscreenScene);
    folder.write("main.hlsl", shaderOf(literalOf(red)));
    open(".");
    ASSERT_TRUE(sees(render("452x560")));
    rewrite("main.hlsl", "int i = nothing;");
    ASSERT_TRUE(seesError(true));
    // The picture is still one whole rectangle, from the corner to the sidebar and the messages.
    EXPECT_TRUE(sees([](const Screenshot& screen) {
        const Patch picture = screen.find(red);
        const int rows = picture.count / 452;
        return picture.count % 452 == 0 && rows >= 270 && rows < 560 && picture.y == (rows - 1) / 2;
    }));
}

} // namespace
} // namespace fxlab::test
