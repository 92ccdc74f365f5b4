#pragma once

#include "desktop.hpp"
#include "support/program.hpp"

#include <fstream>

/// The real program in a real window, driven by xdotool and judged by what is on the screen.
namespace fxlab::test {

constexpr uint32_t red = 0xFF0000;
constexpr uint32_t green = 0x00FF00;
constexpr uint32_t blue = 0x0000FF;
/// The theme's colours for the filled part of a slider, and for errors.
constexpr uint32_t sliderColor = 0x345CA8;
constexpr uint32_t errorColor = 0xFF6B6B;
constexpr uint32_t selectionColor = 0x263A63;
constexpr uint32_t xArrowColor = 0xF45454;

/// The middle of the picture, in a window of 640 pixels with its sidebar.
constexpr uint32_t probeX = 146;

constexpr const char* fullscreenScene = R"(
[material.m]
pixel = "main.hlsl"
[[pass]]
fullscreen = "m"
)";

inline std::string literalOf(uint32_t color) {
    return fmt::format("(float4({}, {}, {}, 255) / 255)", color >> 16, color >> 8 & 255,
                       color & 255);
}

inline std::string shaderOf(const std::string& expression, const std::string& globals = "") {
    return fmt::format("{}\nfloat4 main(float4 at : SV_Position) : SV_Target\n{{\n"
                       "    return {};\n}}\n",
                       globals, expression);
}

class Window : public ::testing::Test {
protected:
    /// Every window runs under validation, which would make its exit status 1.
    void TearDown() override {
        if (!viewer || HasFatalFailure())
            return;
        desktop.xdotool("key ctrl+q key ctrl+q"); // The second is for unsaved changes.
        EXPECT_EQ(viewer->finish(), 0) << folder.read("log");
    }

    void open(const std::string& arguments, const std::string& environment = "") {
        desktop.xdotool("mousemove 20 200");
        viewer = std::make_unique<Process>(fmt::format(
            "cd '{}' && XDG_CACHE_HOME=.cache {} {} exec '{}' view --validate --size "
            "{} {} 2>log",
            folder.path(), desktop.display(), environment, FXLAB_PROGRAM, size, arguments));
    }

    ::testing::AssertionResult sees(const std::function<bool(const Screenshot&)>& condition) const {
        if (eventually([&] { return condition(desktop.look()); }))
            return ::testing::AssertionSuccess();
        return ::testing::AssertionFailure()
               << fmt::format("the probe is {:06X}; the log says:\n{}",
                              desktop.look().at(probeX, 4), folder.read("log"));
    }

    /// At the top of the picture, which no part of the interface covers.
    ::testing::AssertionResult sees(uint32_t color) const {
        return sees([&](const Screenshot& screen) { return screen.at(probeX, 4) == color; });
    }

    ::testing::AssertionResult sees(const Image& image) const {
        return sees([&](const Screenshot& screen) { return screen.shows(image); });
    }

    ::testing::AssertionResult seesError(bool shown) const {
        return sees([&](const Screenshot& screen) {
            return (screen.find(errorColor).count > 100) == shown;
        });
    }

    /// Waits until a colour covers more than `least` pixels, and says where.
    Patch find(uint32_t color, int least = 0) const {
        Patch patch;
        EXPECT_TRUE(sees([&](const Screenshot& screen) {
            return (patch = screen.find(color)).count > least;
        })) << fmt::format("looking for {:06X}", color);
        return patch;
    }

    void click(int x, int y) const {
        desktop.xdotool(fmt::format("mousemove {} {} click 1", x, y));
    }

    void drag(int x, int y, int toX, int toY) const {
        desktop.xdotool(
            fmt::format("mousemove {} {} mousedown 1 mousemove {} {} mouseup 1", x, y, toX, toY));
    }

    bool logs(const std::string& words) const {
        return eventually(
            [&] { return isFile(folder / "log") && contains(folder.read("log"), words); });
    }

    void clickTryButton() const {
        // The only filled button above the bar.
        Patch button;
        ASSERT_TRUE(sees([&](const Screenshot& screen) {
            return (button = screen.find(sliderColor)).count > 0 && button.top < 500;
        }));
        click(button.left + 10, button.top + 10);
    }

    Image render(const std::string& pixels = "640x400") const {
        EXPECT_EQ(runIn(folder,
                        fmt::format("'{}' render . --size {} -o render.png", FXLAB_PROGRAM, pixels))
                      .status,
                  0);
        return loadImage(folder / "render.png", {.mips = false});
    }

    /// As most editors save: into the file that is there.
    void rewrite(const std::string& name, const std::string& text) const {
        std::ofstream(folder / name) << text;
    }

    static void paint(const std::string& path, const Vec4& color) {
        saveImage(path, solidImage(color), false);
    }

    std::string size = "640x400";
    TempFolder folder;
    Desktop desktop;
    std::unique_ptr<Process> viewer;
};

} // namespace fxlab::test
