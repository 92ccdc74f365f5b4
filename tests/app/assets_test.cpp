#include "base/file.hpp"
#include "support/device.hpp"

#include <cmath>
#include <cstring>

namespace fxlab::test {
namespace {

/// Files on their way through the device.
class Assets : public DeviceTest {
protected:
    Image draw(const std::vector<std::string>& inputs, const std::vector<std::string>& settings) {
        open(inputs, settings);
        player.drawAt(0);
        return player.output();
    }

    /// The value of an expression that reads the texture `t`, declared with the given type.
    Vec4 sample(const std::string& type, const std::string& expression,
                const std::vector<std::string>& texture) {
        const std::string shader = folder.write(
            "a.hlsl",
            fmt::format("{} t; SamplerState s; float4 main() : SV_Target {{ return {}; }}", type,
                        expression));
        std::vector<std::string> settings = {"output.size=1", "output.format=rgba32f",
                                             "values.t=@texture.t"};
        for (const std::string& key : texture)
            settings.push_back("texture.t." + key);
        return draw({shader}, settings).texel(0, 0);
    }

    static double meanDifference(const Image& a, const Image& b) {
        double sum = 0;
        for (size_t i = 0; i < a.data.size(); ++i)
            sum +=
                std::abs(static_cast<int>(a.data.data()[i]) - static_cast<int>(b.data.data()[i]));
        return sum / static_cast<double>(a.data.size());
    }
};

TEST_F(Assets, TexturesAreReadAsStoredUnlessSrgb) {
    saveImage(folder / "a.png", solidImage({0.4F, 0.2F, 1, 1}), false);
    const std::string file = "file=" + folder / "a.png";
    EXPECT_NEAR(sample("Texture2D", "t.Sample(s, 0)", {file}).r, 0.4, 0.002);
    EXPECT_NEAR(sample("Texture2D", "t.Sample(s, 0)", {file, "srgb=true"}).r,
                std::pow((0.4 + 0.055) / 1.055, 2.4), 0.004);
    EXPECT_NEAR(sample("Texture1D", "t.Sample(s, 0)", {file}).g, 0.2, 0.002);
}

TEST_F(Assets, ACompressedCubeKeepsItsFacesAndMips) {
    // A DXT1 cube of side 4 with 3 levels. Each block is one colour: red counts faces, blue levels.
    std::vector<uint32_t> words(32);
    words[0] = 0x20534444;
    words[1] = 124;
    words[2] = 0x21007;
    words[3] = words[4] = words[20] = 4;
    words[7] = 3;
    words[19] = 32;
    words[21] = 0x31545844;
    words[27] = 0x401008;
    words[28] = 0xFE00;
    for (uint32_t face = 0; face < 6; ++face)
        for (uint32_t level = 0; level < 3; ++level)
            words.insert(words.end(), {face * 6 << 11 | level * 15, 0});
    writeFile(folder / "a.dds", std::as_bytes(std::span(words)));
    const Vec4 texel = sample("TextureCube", "t.SampleLevel(s, float3(0, -1, 0), 1)",
                              {"file=" + folder / "a.dds"});
    EXPECT_NEAR(texel.r, 18.0 / 31, 0.005);
    EXPECT_NEAR(texel.b, 15.0 / 31, 0.005);
}

TEST_F(Assets, EveryKindOfUnboundTextureCanBeRead) {
    const std::string shader = folder.write("a.hlsl", R"(
        Texture1D a; Texture2D b; Texture3D c; TextureCube d; Texture2DArray e; Texture2DMS<float4> f; Texture2D<uint4> g;
        SamplerState s;
        float4 main() : SV_Target {
            float4 origin = 0.01;
            return a.Sample(s, 0) * b.Sample(s, origin.xy) * c.Sample(s, 0) * (d.Sample(s, 1).a) * e.Sample(s, origin.xyz) * f.Load(0, 0) * g.Load(0);
        })");
    SceneRequest request{{{shader}}, {parseSetting("output.size=1")}};
    request.inputs.guess = false;
    player.setScene(workspace.load(request, log).loaded);
    player.drawAt(0);
    EXPECT_GT(player.output().texel(0, 0).r, 0);
    EXPECT_EQ(log.diagnostics().size(), 7U) << Error(log.diagnostics()).what();
}

TEST_F(Assets, AnUnboundTextureThatIsComparedIsAtDepthOne) {
    const std::string shader = folder.write("a.hlsl", R"(
        Texture2D flat; TextureCube cube; SamplerComparisonState s;
        float4 main() : SV_Target {
            return float4(flat.SampleCmpLevelZero(s, 0.5, 0.99), flat.GatherCmp(s, 0.5, 0.99).x, cube.SampleCmp(s, 1, 0.99), 1);
        })");
    EXPECT_EQ(draw({shader}, {"output.size=1"}).texel(0, 0), Vec4(1));
}

TEST_F(Assets, ABareSkyOnTheFarPlaneHasNoHoles) {
    const auto drawWith = [&](const std::string& swizzle) {
        return draw({folder.write(swizzle + ".hlsl", R"(
            float4x4 worldViewProj;
            float4 PS() : SV_Target { return 1; }
            float4 VS(float4 at : POSITION) : SV_Position { return mul(at, worldViewProj).)" +
                                                         swizzle + "; }")},
                    {"output.size=64"});
    };
    const Image sky = drawWith("xyww");
    EXPECT_EQ(sky.texel(32, 32), Vec4(1));
    EXPECT_EQ(meanDifference(sky, drawWith("xyzw")), 0);
}

TEST_F(Assets, CullingLeavesThePictureAsItIs) {
    folder.write("torus.obj", torusObj(80));
    const std::string scene = folder.write("scene.toml", R"(
        output.size = [203, 117]
        light.sun = {}
        camera.main = { target = [0, 0, 1], near = 0.5 }
        material.oneSided.cull = "back"
        object.mirrored = { mesh = "torus.obj", material = "oneSided", rotation = [20, 0, 10], scale = [1, 2, -1] }
        object.twoSided = { mesh = "torus.obj", position = [2, 0, 1], rotation = [90, 0, 0] })");
    // From outside, from the hole, and from so near that the near plane cuts the surface.
    for (const std::string position : {"[3, 4, -9]", "[0, 0, -1]", "[0, 0.5, -4.2]"}) {
        const std::string camera = "camera.main.position=" + position;
        const Image culled = draw({scene}, {camera});
        EXPECT_EQ(meanDifference(culled, draw({scene}, {camera, "output.culling=false"})), 0)
            << position;
        EXPECT_GT(meanDifference(culled, draw({scene}, {camera, "object.mirrored.visible=false"})),
                  1)
            << position;
    }
}

TEST_F(Assets, SponzaLooksTheSameInMetresAndInCentimetres) {
    if (!isFile(sharedPath("assets/sponza/sponza.gltf")))
        GTEST_SKIP() << "needs Sponza in ../shared/assets";
    // Highlights are off, since the two files give their materials other finishes.
    const auto view = [&](const char* file, const char* position, const char* target) {
        return draw({sharedPath("assets/sponza/") + file},
                    {"output.size=[160,90]", "camera.main.fov=60", "values.specularTint=0",
                     position, target});
    };
    const Image metres =
        view("sponza.gltf", "camera.main.position=[-10,2,0.4]", "camera.main.target=[10,3.5,0.4]");
    EXPECT_LT(meanDifference(metres, view("sponza.obj", "camera.main.position=[-1000,200,40]",
                                          "camera.main.target=[1000,350,40]")),
              2);
    // The nearest curtain is red on the left and green on the right.
    EXPECT_GT(metres.texel(12, 60).r, 2 * metres.texel(12, 60).g);
    EXPECT_GT(metres.texel(144, 60).g, 2 * metres.texel(144, 60).r);
}

} // namespace
} // namespace fxlab::test
