#include "base/file.hpp"
#include "support/device.hpp"

namespace fxlab::test {
namespace {

std::string mainImage(const std::string& color) {
    return "void mainImage(out vec4 color, in vec2 place) { color = " + color + "; }";
}

/// An export of one Image pass, after any other `passes`.
std::string exportOf(const std::string& code, const std::string& input = "",
                     const std::string& passes = "") {
    return R"({"renderpass": [)" + passes + R"({"type": "image", "inputs": [)" + input +
           R"(], "code": ")" + code + R"("}]})";
}

/// What scenes under tests/scenes/shadertoy cannot say: live input, resizing, media and messages.
class ShadertoyTest : public DeviceTest {
protected:
    void openToy(const std::string& name, const std::string& text,
                 std::vector<std::string> settings = {}) {
        settings.insert(settings.end(), {"output.format=rgba32f", "output.size=[8, 4]"});
        open({folder.write(name, text)}, settings);
    }

    /// The top left pixel of the next frame.
    Vec3 next() {
        input.restart = input.frame == 0;
        player.draw(input);
        ++input.frame;
        input.user.endFrame();
        return player.output().texel(0, 0);
    }

    std::string warnings() const { return Error(log.diagnostics()).what(); }

    FrameInput input{.size = {8, 4}};
};

TEST_F(ShadertoyTest, MouseTellsDragClickAndButton) {
    openToy("mouse.glsl", mainImage("vec4(iMouse.x * 10. + iMouse.y, iMouse.zw, 0)"));
    input.user.point({1, 1}, false);
    EXPECT_EQ(next(), Vec3(0, 0, 0));
    input.user.point({2.5F, 0.5F}, true);
    EXPECT_EQ(next(), Vec3(23, 2, 3));
    input.user.point({5.5F, 2.5F}, true);
    EXPECT_EQ(next(), Vec3(51, 2, -3));
    input.user.point({7.5F, 3.5F}, false);
    EXPECT_EQ(next(), Vec3(51, -2, -3));
}

TEST_F(ShadertoyTest, KeyboardTellsHeldPressedAndToggled) {
    openToy("keys.glsl",
            "#define KEY(row) texelFetch(iChannel1, ivec2(65, row), 0).x\n" +
                mainImage("vec4(KEY(0), KEY(1), KEY(2), 0)"),
            {"pass.0.channel1=keyboard"});
    input.user.setKey('B', true);
    EXPECT_EQ(next(), Vec3(0, 0, 0));
    input.user.setKey('A', true);
    EXPECT_EQ(next(), Vec3(1, 1, 1));
    input.user.setKey('A', true);
    EXPECT_EQ(next(), Vec3(1, 0, 1));
    input.user.setKey('A', false);
    EXPECT_EQ(next(), Vec3(0, 0, 1));
    input.user.setKey('A', true);
    EXPECT_EQ(next(), Vec3(1, 1, 0));
}

TEST_F(ShadertoyTest, MainImageMayBeAMacro) {
    openToy("macro.glsl", "#define a 2.\n#define mainImage(o, p) p *= a; o = vec4(p, 0, 0)");
    EXPECT_EQ(next(), Vec3(1, 7, 0));
}

TEST_F(ShadertoyTest, BuffersKeepTheirContentsOnResize) {
    open({projectPath("tests/scenes/shadertoy/buffers.toml")});
    next();
    next();
    input.size = {6, 7};
    // The old picture stays at the bottom left; above it, the count starts from zero.
    EXPECT_EQ(next(), Vec3(1, 0, 10));
    EXPECT_EQ(player.output().texel(5, 6), Vec4(3, 20, 30, 1));
    input.size = {2, 2};
    EXPECT_EQ(next(), Vec3(4, 30, 40));
}

TEST_F(ShadertoyTest, MediaBesideTheExportIsReadWithItsSampler) {
    const std::vector<Vec4> rows = {{1, 0, 0, 1}, {0, 0, 1, 1}};
    saveImage(folder / "rows.png", {.format = Format::Rgba32F, .height = 2, .data = Blob(rows)},
              false);
    const auto readWith = [&](const std::string& sampler) {
        openToy(fmt::format("media{}.json", input.frame),
                exportOf(mainImage("texture(iChannel3, vec2(0, 1.4))"),
                         R"({"channel": 3, "type": "texture", "filepath": "/media/a/rows.png",
                             "sampler": {"filter": "nearest", )" +
                             sampler + "}}"));
        return next();
    };
    EXPECT_EQ(readWith(R"("wrap": "repeat", "vflip": "false")"), Vec3(1, 0, 0));
    EXPECT_EQ(readWith(R"("wrap": "repeat", "vflip": "true")"), Vec3(0, 0, 1));
    EXPECT_EQ(readWith(R"("wrap": "clamp", "vflip": "true")"), Vec3(1, 0, 0));
    EXPECT_EQ(warnings(), "");
}

TEST_F(ShadertoyTest, WhatIsMissingGetsAStandInAndAWarning) {
    openToy("missing.json",
            exportOf(mainImage("vec4(texelFetch(iChannel0, ivec2(1, 2), 0).r - "
                               "texelFetch(iChannel0, ivec2(38, 19), 0).g, "
                               "textureSize(iChannel1, 0).x * textureSize(iChannel2, 0).z, "
                               "iChannelResolution[3].y, 0)"),
                     R"({"channel": 0, "type": "texture", "filepath": "/media/a/noise.png"},
                        {"channel": 1, "type": "cubemap", "filepath": "/media/a/sky.jpg"},
                        {"channel": 2, "type": "volume", "filepath": "/media/a/fog.bin"},
                        {"channel": 3, "ctype": "music", "src": "/media/a/song.mp3"})",
                     R"({"type": "sound"},)"),
            {"pass.0.channel0.vflip=false"});
    EXPECT_EQ(next(), Vec3(0, 64 * 32, 2));
    for (const std::string& part :
         {"save it as " + folder / "noise.png", std::string("--set pass.0.channel1=[SIX FILES]"),
          std::string("iChannel3 is sound"), std::string("the Sound pass is left out")})
        EXPECT_TRUE(contains(warnings(), part));
}

TEST_F(ShadertoyTest, ErrorsAreClearAndOnTheUsersOwnLines) {
    const std::string fine = mainImage("vec4(1)");
    const std::vector<std::array<std::string, 3>> cases = {
        {"a.glsl", "\n\n" + mainImage("oops"), "a.glsl:3"},
        {"b.hlsl", "\nvoid mainImage(out float4 c, float2 p) { c = oops; }", "b.hlsl:2:46"},
        {"c.json", exportOf("\\n" + mainImage("oops")), "c.json (Image):2"},
        {"d.json", exportOf(fine, "", R"({"type": "common", "code": "\n\nint i = oops;"},)"),
         "d.json (Common):3"},
        {"e.json", exportOf(fine, "", R"({"type": "cubemap"},)"), "has a Cubemap pass"},
        {"f.json", exportOf(fine, R"({"channel": 4})"), "channels 0 to 3"},
        {"g.json", "{\n  \"ver\": ,", "g.json:2:10: error: this is not valid JSON"},
        {"h.json", R"({"Error": "Shader not found"})", "not a shader: Shader not found"},
        {"i.json", "[1]", "not a Shadertoy export"},
        {"j.json", R"({"renderpass": [{"type": "image", "code": 1}]})", "has no 'code'"},
        {"k.json", exportOf("int i;"), "mainImage"},
    };
    for (const auto& one : cases)
        EXPECT_TRUE(contains(errorOf([&] { openToy(one[0], one[1]); }), one[2]));
}

} // namespace
} // namespace fxlab::test
