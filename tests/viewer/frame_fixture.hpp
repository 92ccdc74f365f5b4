#pragma once

#include "support/support.hpp"
#include "viewer/viewport/frame_renderer.hpp"

namespace fxlab::viewer {

/// Draws frames of 32x32 pixels as the window would, under validation.
class Frames : public ::testing::Test {
protected:
    Frames() {
        setenv("XDG_CACHE_HOME", folder.path().c_str(), 1);
        folder.write("paint.hlsl", "float4 paint; float4 main() : SV_Target { return paint; }");
    }

    void TearDown() override {
        EXPECT_EQ(renderer.device().takeMessages(), std::vector<std::string>());
    }

    void load(const std::string& scene) {
        folder.write("scene.toml", scene);
        LoadLog log;
        request.parameters.scene =
            std::make_shared<const OpenScene>(workspace.load({{{folder.path()}}}, log));
    }

    Frame draw() {
        Frame frame{request};
        renderer.fill(frame);
        return frame;
    }

    void expectShown(uint32_t x, uint32_t y, const Vec3& expected) {
        const Vec4 actual = draw().shown.image.texel(x, y);
        for (int i = 0; i < 3; ++i)
            EXPECT_NEAR(actual[i], expected[i], 0.01F)
                << "channel " << i << " at " << x << ", " << y;
    }

    /// A unit is 8 pixels.
    const std::string camera = "camera.main = { position = [0, 0, -5], height = 4, far = 10 }\n";
    /// A red card from x = 4 to 20, in front of a green one from 12 to 28.
    const std::string twoCards = camera + R"(material.m.pixel = "paint.hlsl"
object.far = { mesh = "quad", material = "m", position = [0.5, 0, 1], values.paint = [0, 1, 0] }
object.near = { mesh = "quad", material = "m", position = [-0.5, 0, 0], values.paint = [1, 0, 0] }
)";
    test::TempFolder folder;
    Workspace workspace{DiskCache()};
    FrameRenderer renderer{{.validate = true}, {}};
    FrameRequest request{{.size = {32, 32}}};
};

} // namespace fxlab::viewer
