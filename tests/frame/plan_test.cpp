#include "loading.hpp"

#include <algorithm>
#include <cstring>

namespace fxlab::test {
namespace {

constexpr const char* shaders = R"(
float4x4 worldViewProjection;
float4 color;
Texture2D source;
cbuffer Packed { float3 first; float time : TIME; };
float4 VS(float4 p : POSITION) : SV_Position { return mul(p, worldViewProjection); }
float4 Moving(float4 p : POSITION) : SV_Position { return mul(p + time, worldViewProjection); }
float4 PS() : SV_Target { return color; }
float4 Clock() : SV_Target { return time; }
float4 Copy() : SV_Target { return source[int2(0, 0)]; }
float4 Needy(float4 p : SV_Position, float3 n : NORMAL) : SV_Target { return n.x; }
uint4 Whole() : SV_Target { return 1; }
[numthreads(8, 1, 1)] void CS() {}
)";

constexpr const char* camera = "[camera.main]\nposition = [0, 0, -10]\ntarget = [0, 0, 0]\n";

class Plan : public Loading {
protected:
    Plan() { folder.write("a.hlsl", shaders); }

    static std::vector<std::string> namesOf(const FramePlan& plan) {
        std::vector<std::string> names;
        names.reserve(plan.passes.size());
        for (const PassPlan& pass : plan.passes)
            names.push_back(pass.name);
        return names;
    }

    /// The material of each draw of the first pass.
    std::vector<std::string> drawOrder() const {
        const FramePlan frame = plan();
        std::vector<std::string> names;
        for (const Draw& draw : frame.passes.front().draws)
            names.push_back(nameOf(frame, draw));
        return names;
    }

    /// Materials made by `object` carry a letter in the red of their colour.
    static std::string nameOf(const FramePlan& frame, const Draw& draw) {
        float red = 0;
        std::memcpy(&red, &frame.constants[frame.constantOffsets[draw.firstOffset + 1] + 64],
                    sizeof red);
        return {static_cast<char>(red)};
    }

    static std::string object(char name, float z, const std::string& states = "") {
        return fmt::format(
            "[material.{0}]\nvertex = 'a.hlsl:VS'\npixel = 'a.hlsl:PS'\nvalues.color = {1}\n{3}\n"
            "[object.{0}]\nmaterial = '{0}'\nposition = [0, 0, {2}]\n",
            name, static_cast<int>(name), z, states);
    }

    static uint32_t indicesIn(const FramePlan& frame) {
        uint32_t count = 0;
        for (const Draw& draw : frame.passes.front().draws)
            for (uint32_t i = 0; i < draw.rangeCount; ++i)
                count += frame.ranges[draw.firstRange + i].count;
        return count;
    }
};

using Names = std::vector<std::string>;

TEST_F(Plan, ByDefaultIsShadowsThenObjectsThenToneMapping) {
    load("[object.ball]");
    EXPECT_EQ(namesOf(plan()), (Names{"shadow sun", "draw to screen", "tone mapping"}));
    EXPECT_FALSE(loaded.animated);
}

TEST_F(Plan, LeavesOutShadowsThatNothingReadsAndToneMappingForOwnShaders) {
    load(object('a', 0));
    EXPECT_EQ(namesOf(plan()), Names{"draw to screen"});
}

TEST_F(Plan, SortsOpaqueNearToFarThenTransparentFarToNear) {
    load(camera + object('a', 0, "blend = 'alpha'") + object('b', 40) +
         object('c', 9, "blend = 'alpha'") + object('d', -5) + object('e', 0, "depth = false"));
    EXPECT_EQ(drawOrder(), (Names{"d", "b", "e", "c", "a"}));
}

TEST_F(Plan, DrawsAListInItsOrder) {
    load(camera + object('a', 0, "blend = 'alpha'") + object('b', 40) + object('d', -5) +
         "[[pass]]\ndraw = ['a', 'b', 'd', 'a']");
    EXPECT_EQ(drawOrder(), (Names{"a", "b", "d", "a"}));
}

TEST_F(Plan, CullsOnlyWhatAMaterialVouchesFor) {
    load(camera + object('a', -20) + object('b', -20, "displacement = 0") +
         object('c', -20, "displacement = 15"));
    EXPECT_EQ(drawOrder(), (Names{"a", "c"}));
}

TEST_F(Plan, CullsClustersOutsideTheViewOrFacingAwayAndThenHiddenTriangles) {
    folder.write("torus.obj", torusObj(128));
    const std::string ring = "[light.sun]\n[material.a]\ncull = 'back'\n[object.ring]\nmesh = "
                             "'torus.obj'\nmaterial = 'a'\n";
    load(camera + ring + "[output]\nculling = false");
    const uint32_t all = indicesIn(plan({.cullingThreads = 1}));
    EXPECT_EQ(all, 128U * 128 * 6);
    // Seen edge on, half of it faces away, and the near side hides about half of the rest.
    load(camera + ring);
    EXPECT_LT(indicesIn(plan()), all * 0.8);
    EXPECT_LT(indicesIn(plan({.cullingThreads = 1})), all * 0.35);
    for (const uint32_t threads : {2, 3, 64})
        EXPECT_TRUE(plan({.cullingThreads = threads}).indices ==
                    plan({.cullingThreads = 1}).indices)
            << threads;
    load(camera + ring + "position = [0, 0, -10]");
    EXPECT_LT(indicesIn(plan()), all / 4);
}

TEST_F(Plan, KeepsAShadowMapUntilSomethingInItMoves) {
    const auto signature = [&](const FrameInput& input) {
        return plan(input).passes.front().signature;
    };
    load("[object.ball]");
    EXPECT_NE(signature({}), 0U);
    EXPECT_EQ(signature({}), signature({.time = 1, .camera = Pose{{1, 2, 3}}}));
    load("[object.ball]\nspin = 10");
    EXPECT_NE(signature({}), signature({.time = 1}));
    load("[object.ball]\n[object.wave]\nmaterial = 'wave'\n[material.wave]\nvertex = "
         "'a.hlsl:Moving'\npixel = 'a.hlsl:PS'");
    EXPECT_NE(signature({}), signature({.time = 1}));
}

TEST_F(Plan, ListsUsesForBarriersAndClearsEachTargetOnce) {
    load("[target.t]\n[material.a]\npixel = 'a.hlsl:PS'\n[material.b]\npixel = "
         "'a.hlsl:Copy'\nvalues.source = '@target.t'\n"
         "[[pass]]\nfullscreen = 'a'\nto = 't'\n[[pass]]\nfullscreen = 'a'\nto = "
         "'t'\n[[pass]]\nfullscreen = 'b'\nviewport = [0.5, 0.5, 0.25, 0.5]");
    const FramePlan frame = plan();
    ASSERT_EQ(namesOf(frame), (Names{"a", "a", "clear screen", "b"}));
    const ImageId target = frame.passes[0].colors[0].image;
    EXPECT_TRUE(frame.passes[0].colors[0].clear);
    EXPECT_FALSE(frame.passes[1].colors[0].clear);
    EXPECT_EQ(frame.passes[3].images,
              (std::vector<Use>{{loaded.output, Access::ColorTarget}, {target, Access::Read}}));
    EXPECT_EQ(frame.passes[3].viewport, (Rect{640, 360, 320, 360}));
    EXPECT_FALSE(needsBarrier(Access::Read, Access::Read));
    EXPECT_TRUE(needsBarrier(Access::Storage, Access::Storage));
}

TEST_F(Plan, ReadsATargetClearedWhileItsFirstWriterIsOff) {
    const std::string draw = "[[pass]]\nfullscreen = 'a'\nto = 't'\n";
    load("[target.t]\n[material.a]\npixel = 'a.hlsl:PS'\n[material.b]\npixel = 'a.hlsl:Copy'\n"
         "values.source = '@target.t'\n" +
         draw + "enabled = false\n[[pass]]\nfullscreen = 'b'\n" + draw);
    EXPECT_EQ(namesOf(plan()), (Names{"clear t", "b", "a"}));
}

TEST_F(Plan, ResolvesOnlyBeforeAReadAndAtTheEnd) {
    const std::string draw = "[[pass]]\nfullscreen = 'a'\nto = 't'\n";
    load("[target.t]\nsamples = 4\n[material.a]\npixel = 'a.hlsl:PS'\n[material.b]\n"
         "pixel = 'a.hlsl:Copy'\nvalues.source = '@target.t'\n" +
         draw + draw + "[[pass]]\nfullscreen = 'b'\n" + draw + draw + draw +
         "viewport = [0, 0, 0.5, 0.5]");
    std::vector<bool> resolves;
    for (const PassPlan& pass : plan().passes)
        if (pass.name == "a")
            resolves.push_back(pass.colors.at(0).resolves);
    // An inset resolves only its own part.
    EXPECT_EQ(resolves, (std::vector{false, true, false, true, true}));
}

TEST_F(Plan, FillsConstantsAtTheirOffsets) {
    load("[material.a]\npixel = 'a.hlsl:Clock'\n[[pass]]\nfullscreen = 'a'");
    const FramePlan frame = plan({.time = 2.5});
    ASSERT_EQ(frame.constants.size(), 16U);
    std::array<float, 4> floats{};
    std::memcpy(floats.data(), frame.constants.data(), sizeof floats);
    EXPECT_EQ(floats, (std::array<float, 4>{0, 0, 0, 2.5}));
    EXPECT_TRUE(loaded.animated);
}

TEST_F(Plan, RoundsThreadsUpToGroups) {
    load("[material.a]\ncompute = 'a.hlsl:CS'\n[[pass]]\ncompute = 'a'\nthreads = [17, 2]");
    EXPECT_EQ(plan().passes.front().groups, (std::array<uint32_t, 3>{3, 2, 1}));
}

TEST_F(Plan, FramesAModelWholeAtAnyScaleAndShape) {
    for (const char* size : {"[0.001, 0.002, 0.003]", "[5000, 10, 900]", "[1, 30, 1]"}) {
        for (const Extent output : {Extent{400, 100}, Extent{100, 400}}) {
            load(fmt::format("[object.box]\nmesh = {{ shape = 'cube', size = {} }}", size));
            const View view = frameStateAt(loaded, {output}).views.front();
            float widest = 0;
            for (int i = 0; i < 8; ++i) {
                const Vec4 clip = view.projection * view.view * Vec4(loaded.bounds.corner(i), 1);
                widest = std::max({widest, std::abs(clip.x / clip.w), std::abs(clip.y / clip.w)});
                EXPECT_TRUE(clip.z > 0 && clip.z < clip.w) << size;
            }
            EXPECT_TRUE(widest > 0.8F && widest < 1) << size << ": " << widest;
        }
    }
}

TEST_F(Plan, WarnsOfAnUnboundTexture) {
    load("[material.a]\npixel = 'a.hlsl:Copy'\n[[pass]]\nfullscreen = 'a'");
    EXPECT_TRUE(contains(Error(log.diagnostics()).what(),
                         "a.hlsl:4:11: warning: texture 'source' is not bound"));
}

TEST_F(Plan, AcceptsAValueThatAnIncludeDeclaresOnlyUnderADefine) {
    folder.write("b.hlsli", "#ifdef SOFT\nfloat softness;\n#endif");
    folder.write("b.hlsl", "#include \"b.hlsli\"\nfloat4 main() : SV_Target { return 1; }");
    const std::string scene = "[[pass]]\nfullscreen = 'b'\n[material.b]\npixel = 'b.hlsl'\n";
    EXPECT_EQ(errorOf([&] { load(scene + "values.softness = 1"); }), "no error");
    EXPECT_TRUE(contains(errorOf([&] { load(scene + "values.soft = 1"); }), "no variable 'soft'"));
}

TEST_F(Plan, WarnsOfASceneWithNothingInIt) {
    load("[object.a]");
    EXPECT_TRUE(log.diagnostics().empty());
    load("");
    EXPECT_TRUE(contains(Error(log.diagnostics()).what(), "warning: there is nothing to draw"));
}

TEST_F(Plan, RefusesWithALocatedMessage) {
    const std::string pixel = "[[pass]]\nfullscreen = 'a'\n[target.t]\n[material.a]\npixel = ";
    const std::vector<std::pair<std::string, std::string>> cases = {
        {pixel + "'b.hlsl'", "scene.toml:5:9: error: cannot read"},
        {pixel + "'a.hlsl:Nope'", "scene.toml:5:9: error:"},
        {pixel + "'a.hlsl:PS'\nvalues.colr = 1",
         "6:8: error: 'a' has no variable 'colr'; did you mean 'color'?"},
        {pixel + "'a.hlsl:PS'\nvalues.color = [1, 2]",
         "6:16: error: 'color' takes 4 numbers, not 2"},
        {pixel + "'a.hlsl:PS'\nvalues.color = '@light.moon.color'",
         "6:16: error: there is no light 'moon'"},
        {pixel + "'a.hlsl:PS'\nvalues.color = '@view'",
         "6:16: error: this is a matrix, which 'color' is not"},
        {pixel + "'a.hlsl:PS'\n[values]\ncolr = 1",
         "7:1: error: this scene has no variable 'colr'"},
        {pixel + "'a.hlsl:Whole'", "does not suit 'screen', whose format is rgba8"},
        {pixel + "'a.hlsl:Needy'\nvertex = 'a.hlsl:VS'", "NORMAL"},
        {pixel + "'a.hlsl:Copy'\nvalues.source = '@target.screen'",
         "1:1: error: pass 'a' reads 'screen' while it writes it"},
        {pixel + "'a.hlsl:Copy'\nvalues.source = '@target.t'\n[[pass]]\nto = 't'",
         "1:1: error: pass 'a' reads 't' before pass 'draw to t' writes it"},
        {pixel + "'a.hlsl:Copy'\nvalues.source = '@target.t'\n[[pass]]\nto = 't'\n[[pass]]\n"
                 "to = 't'\nname = 'off'\nenabled = false",
         "1:1: error: pass 'a' reads 't' before pass 'draw to t' writes it"},
        {"[[pass]]\ncompute = 'a'\n[material.a]\npixel = 'a.hlsl:PS'",
         "1:1: error: pass 'a' needs a material with a compute shader"},
        {"[target.t]\nscale = 0.5\n[[pass]]\nto = ['screen', 't']",
         "3:1: error: pass 'draw to screen' draws to 'screen', which is 1280x720, and to 't', "
         "which is 640x360"},
        {"[target.t]\nscale = 100\n[[pass]]\nto = 't'",
         "1:9: error: 't' would be 128000 pixels across"},
        {"[object.a]\nmesh = 'gone.obj'", "scene.toml:2:8: error: cannot read"},
        {"[texture.a]\nfile = 'gone.png'", "scene.toml:2:8: error: cannot read"},
    };
    for (const auto& [text, message] : cases) {
        const std::string& scene = text;
        EXPECT_TRUE(contains(errorOf([&] {
                                 load(scene);
                                 plan();
                             }),
                             message))
            << scene;
    }
}

} // namespace
} // namespace fxlab::test
