// What the window's render thread gives for each kind of request, with no window.
#include "frame_fixture.hpp"

#include <cmath>
#include <cstring>

namespace fxlab::viewer {
namespace {

TEST_F(Frames, OverdrawCountsHiddenLayersToo) {
    load(twoCards);
    request.parameters.mode = ViewMode::Overdraw;
    expectShown(8, 16, overdrawColor(1));
    expectShown(16, 16, overdrawColor(2));
    expectShown(1, 1, overdrawColor(0));
}

TEST_F(Frames, NormalsComeFromTheShaderOrElseFromTheTriangle) {
    folder.write("bent.hlsl", R"(float4x4 worldViewProjection;
float4 VS(float4 p : POSITION, out float3 n : NORMAL) : SV_Position { n = float3(3, 4, 0); return mul(p, worldViewProjection); }
float4 PS(float4 p : SV_Position, float3 n : NORMAL) : SV_Target { return dot(n, 1); })");
    request.parameters.mode = ViewMode::Normals;
    const std::string card =
        "object.card = { mesh = 'quad', material = 'm', rotation = [0, 30, 0] }\n";
    load(camera + card + "material.m = { vertex = 'bent.hlsl:VS', pixel = 'bent.hlsl:PS' }");
    expectShown(16, 16, {0.8F, 0.9F, 0.5F});
    // A quad faces -Z. Turned by 30 degrees about Y, it faces (-sin 30, 0, -cos 30).
    for (const std::string& view : {camera, std::string("camera.main.position = [2, 1, -4]\n")}) {
        load(view + card + "material.m = { pixel = 'paint.hlsl', values.paint = 1 }");
        expectShown(16, 16, {0.25F, 0.5F, 0.5F - std::sqrt(3.0F) / 4});
    }
}

TEST_F(Frames, WireLiesOnVisibleSurfacesOnly) {
    load(twoCards);
    request.parameters.mode = ViewMode::WireOnSolid;
    const auto brightest = [&](uint32_t from, uint32_t to) {
        const Image image = draw().shown.image;
        float most = 0;
        for (uint32_t x = from; x <= to; ++x)
            most = std::max(most, image.texel(x, 10).z);
        return most;
    };
    EXPECT_NEAR(brightest(19, 20), 0.6F, 0.01F) << "the near card's right edge";
    EXPECT_EQ(brightest(10, 13), 0) << "the far card's left edge is behind it";
    expectShown(8, 10, {0.7F, 0, 0});
}

TEST_F(Frames, ShowsThePictureAfterAPassOrADraw) {
    folder.write("invert.hlsl", "Texture2D source; float4 main(float4 p : SV_Position) : SV_Target "
                                "{ return 1 - source[p.xy]; }");
    load(twoCards + R"(output.samples = 4
material.invert = { pixel = "invert.hlsl", values.source = "@target.screen" }
pass = [{ draw = ["far", "near"] }, { filter = "invert" }])");
    expectShown(16, 16, {0, 1, 1});
    request.inspection.after = {0};
    expectShown(16, 16, {1, 0, 0});
    request.inspection.after = {0, 0};
    expectShown(16, 16, {0, 1, 0});
    request.inspection = {};
    expectShown(16, 16, {0, 1, 1});
}

TEST_F(Frames, WarnsOfAnEmptyPictureAndNamesTheDraw) {
    request.analysis.emplace();
    load(twoCards);
    EXPECT_TRUE(draw().analysis->warnings.empty());
    load(camera + "material.m = { pixel = 'paint.hlsl', values.paint = 1, cull = 'front' "
                  "}\nobject.card = { mesh = 'quad', material = 'm' }");
    const std::string warnings = Error(draw().analysis->warnings).what();
    EXPECT_TRUE(test::contains(warnings, "the picture is empty"));
    EXPECT_TRUE(test::contains(warnings, "'card'"));
}

TEST_F(Frames, WarnsOfNanThatAnEightBitTargetSwallowed) {
    folder.write("nan.hlsl", "float zero = 0; float4 main(float4 p : SV_Position) : SV_Target { "
                             "return float4(p.x / 32, zero / zero, 1, 1); }");
    load("material.m.pixel = 'nan.hlsl'\npass = [{ fullscreen = 'm' }]");
    request.analysis.emplace();
    EXPECT_TRUE(test::contains(Error(draw().analysis->warnings).what(), "NaN"));
}

TEST_F(Frames, APixelsObjectIsFoundBehindAPostEffectAndInAnyViewMode) {
    folder.write("copy.hlsl", "Texture2D source; float4 main(float4 p : SV_Position) : SV_Target { "
                              "return source[p.xy]; }");
    load(twoCards + R"(target.off = {}
material.copy = { pixel = "copy.hlsl", values.source = "@target.off" }
pass = [{ draw = ["near", "far"], to = "off" }, { fullscreen = "copy" }])");
    const LoadedScene& scene = *request.parameters.scene->loaded;
    for (const ViewMode mode : {ViewMode::Shaded, ViewMode::Overdraw}) {
        request.parameters.mode = mode;
        for (const auto& [x, name] : {std::pair(16U, "near"), {24U, "far"}}) {
            request.analysis = {true, PickedPixel{x, 10}};
            const std::shared_ptr<const FrameAnalysis> analysis = draw().analysis;
            const PixelEvent* event = mainEventOf(scene, analysis->history);
            ASSERT_TRUE(event) << analysis->failure;
            EXPECT_EQ(scene.scene.objects.at(objectOf(scene, *event).value_or(9)).name, name);
            ASSERT_EQ(analysis->report->draws.size(), 3);
            EXPECT_EQ(analysis->report->draws[1].pixels, 8 * 16) << "half of the far card";
        }
    }
}

TEST_F(Frames, LookingInsideAFrameLeavesItsStateAlone) {
    folder.write("add.hlsl",
                 "Texture2D last; float4 main() : SV_Target { return last.Load(0) + 0.2; }");
    load("material.m = { pixel = 'add.hlsl', values.last = '@target.screen.previous' }\npass = [{ "
         "fullscreen = 'm' }]");
    for (const float expected : {0.2F, 0.4F, 0.6F}) {
        request.analysis = {true, PickedPixel{1, 1}};
        request.inspection.after = {0};
        draw();
        request.inspection = {};
        expectShown(1, 1, Vec3(expected));
        ++request.parameters.steps;
    }
}

TEST_F(Frames, ReadsABuffer) {
    folder.write("count.hlsl", "RWStructuredBuffer<float> sums; [numthreads(2, 1, 1)] void "
                               "main(uint i : SV_DispatchThreadID) { sums[i] += i + 1; }");
    load(R"(buffer.sums.data = [10, 20]
material.count = { compute = "count.hlsl", values.sums = "@buffer.sums" }
pass = [{ compute = "count" }])");
    request.buffer = "sums";
    const Blob bytes = draw().buffer;
    std::array<float, 2> sums{};
    ASSERT_EQ(bytes.size(), sizeof sums);
    std::memcpy(sums.data(), bytes.data(), sizeof sums);
    EXPECT_EQ(sums, (std::array{11.0F, 22.0F}));
}

} // namespace
} // namespace fxlab::viewer
