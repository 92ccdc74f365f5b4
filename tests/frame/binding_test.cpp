#include "base/file.hpp"
#include "base/text.hpp"
#include "loading.hpp"

#include <cstring>

namespace fxlab::test {
namespace {

class Bind : public Loading {
protected:
    /// A scene with one full-screen pass, whose pixel shader returns `result`.
    std::string sceneOf(const std::string& declarations, const std::string& result,
                        const std::string& keys = "") {
        folder.write("a.hlsl",
                     declarations + "\nfloat4 main() : SV_Target { return " + result + "; }");
        return "[[pass]]\nfullscreen = 'm'\n[material.m]\npixel = 'a.hlsl'\n" + keys;
    }

    /// "NAME source" for each value of the first setup.
    std::vector<std::string> sources() const {
        std::vector<std::string> lines;
        for (const BoundValue& value : loaded.valuesOfSetup.front())
            lines.push_back(join(value.path, ".") + " " + sourceName(value.source));
        return lines;
    }

    /// The first number of a value, as a frame would have it.
    float numberOf(size_t index) const {
        const BoundValue& value = loaded.valuesOfSetup.front().at(index);
        const FramePlan frame = plan();
        const Draw& draw = frame.passes.front().draws.front();
        const uint32_t start = frame.constantOffsets[draw.firstOffset + value.bufferIndex];
        float number = 0;
        std::memcpy(&number, &frame.constants[start + value.offsets.front()], sizeof number);
        return number;
    }
};

using Lines = std::vector<std::string>;

TEST_F(Bind, RecordsTheSourceOfEachUsedValue) {
    load(sceneOf("float given, time, initial = 2, forgotten, unused; Texture2D red, lost;",
                 "given + time + initial + forgotten + red[int2(0, 0)] + lost[int2(0, 0)]",
                 "values = { given = 3, red = [1, 0, 0] }"));
    EXPECT_EQ(sources(), (Lines{"given scene", "time name", "initial initialiser",
                                "forgotten unset", "red scene", "lost unset"}));
    EXPECT_EQ(numberOf(0), 3);
    EXPECT_EQ(numberOf(2), 2);
    EXPECT_TRUE(contains(messages(), "warning: 'forgotten' stayed zero"));
}

TEST_F(Bind, TellsTheMembersOfAStructApart) {
    load(sceneOf("struct L { float3 direction; float gain, haze, pad; }; L lights[2];"
                 "struct F { float a, b; }; F fog;",
                 "lights[0].direction.x + lights[1].gain + lights[0].haze + fog.a + fog.b",
                 "values.lights = [{}, { gain = 2 }]"));
    EXPECT_EQ(sources(), (Lines{"lights.direction name", "lights.gain scene", "lights.haze unset",
                                "fog.a unset", "fog.b unset"}));
    EXPECT_EQ(loaded.valuesOfSetup.front()[1].offsets, (std::vector<uint32_t>{12, 44}));
    EXPECT_TRUE(contains(messages(), "warning: 'lights.haze', 'fog' stayed zero"));
}

TEST_F(Bind, AGuessYieldsToTheUserInAnyTable) {
    Node document =
        parse(sceneOf("float a = 1, b; Texture2D t, u;", "a + b + t[int2(0, 0)] + u[int2(0, 0)]",
                      "values = { a = 5, b = 6, t = 1, u = 1 }\n[values]\nb = 7\nu = 0"));
    markAsGuess(*document.find("material")->find("m")->find("values"), "it divides");
    load(document);
    EXPECT_EQ(sources(), (Lines{"a guess", "b scene", "t guess", "u scene"}));
    EXPECT_EQ(numberOf(0), 5);
    EXPECT_EQ(numberOf(1), 7);
    EXPECT_EQ(loaded.valuesOfSetup.front()[0].reason, "it divides");
    EXPECT_EQ(loaded.valuesOfSetup.front()[1].reason, "");
    EXPECT_EQ(messages(), "");
}

TEST_F(Bind, ACbufferNamePicksAmongVariablesOfOneName) {
    folder.write("v.hlsl", "cbuffer Wind { float gain; };\n"
                           "float4 main(uint i : SV_VertexID) : SV_Position { return gain * i; }");
    const std::string scene =
        sceneOf("cbuffer Lamp { float gain; };", "gain", "vertex = 'v.hlsl'\n");
    load(scene + "values = { Lamp = { gain = 2 }, gain = 1 }");
    EXPECT_EQ(numberOf(0), 1);
    EXPECT_EQ(numberOf(1), 2);
    EXPECT_EQ(messages(), "");

    load(scene + "values = { gain = 1 }");
    EXPECT_TRUE(contains(messages(), "this sets 'gain' in both 'Wind' and 'Lamp'"));
    EXPECT_TRUE(contains(errorOf([&] { load(scene + "values.Lamp.gian = 1"); }),
                         "cbuffer 'Lamp' has no variable 'gian'; did you mean 'gain'?"));
    EXPECT_TRUE(contains(errorOf([&] { load(scene + "values.Lamp = 1"); }), "'Lamp' is a cbuffer"));
}

TEST_F(Bind, TheSceneKeepsEachProgramThatItsValuesPointInto) {
    // The define makes another program, with the same code.
    load(sceneOf("float a = 1;", "a", "[[pass]]\nfullscreen = 'm'\ndefines.OTHER = 1"));
    ASSERT_EQ(loaded.resources.setups.size(), 2U);
    for (size_t i = 0; i < 2; ++i) {
        const PipelineDesc& pipeline =
            loaded.resources.pipelines[loaded.resources.setups[i].pipeline];
        EXPECT_EQ(loaded.valuesOfSetup[i].at(0).buffer,
                  pipeline.program->stages.back().constantBuffers.data());
    }
}

TEST_F(Bind, WordsForARegisterSetAllItsVariables) {
    load(sceneOf("cbuffer C : register(b1) { float a = 4, b; };", "a + b", "constants.b1 = [0.5]"));
    EXPECT_EQ(sources(), (Lines{"a scene", "b scene"}));
    EXPECT_EQ(numberOf(0), 0.5F);
    EXPECT_EQ(numberOf(1), 0);
}

TEST_F(Bind, ASpotLightHasTheNearAndFarThatItIsGiven) {
    const std::string scene =
        sceneOf("float a, b;", "a + b", "values = { a = '@light.l.near', b = '@light.l.far' }\n");
    load(scene + "[light.l]\ntype = 'spot'\nnear = 0.25\nfar = 40");
    EXPECT_EQ(numberOf(0), 0.25F);
    EXPECT_EQ(numberOf(1), 40);
    EXPECT_TRUE(contains(errorOf([&] { load(scene + "[light.l]\nnear = 1"); }),
                         "only a spot or point light has 'near' and 'far'"));
}

TEST_F(Loading, ACopyOfTheStandardShaderIsToneMappedAndCulled) {
    folder.write("mine.hlsl", readSource(projectPath("stdlib/fxlab/standard.hlsl"))->text);
    folder.write("wrapper.hlsl", "// #pragma fxlab linear_light\n#include \"mine.hlsl\"");
    const auto loadWith = [&](const char* file) {
        load(fmt::format("[material.m]\nvertex = '{0}:VS'\npixel = '{0}:PS'\n"
                         "[object.a]\nmaterial = 'm'\nshadows = false",
                         file));
        return *std::find_if(loaded.passes.begin(), loaded.passes.end(),
                             [](const LoadedPass& pass) { return pass.scenePass == 0U; });
    };
    EXPECT_EQ(loadWith("mine.hlsl").drawables->front().margin, 0.0F);
    EXPECT_EQ(loaded.passes.back().role, PassRole::ToneMapping);
    EXPECT_EQ(loadWith("wrapper.hlsl").drawables->front().margin, std::nullopt);
    EXPECT_EQ(loaded.passes.back().role, PassRole::Scene);

    folder.write("typo.hlsl", "\n#pragma fxlab linear_lihgt\n");
    EXPECT_TRUE(contains(errorOf([&] { loadWith("typo.hlsl"); }),
                         "typo.hlsl:2:1: error: unknown trait 'linear_lihgt'; did you mean"));
}

TEST_F(Loading, ADrawKnowsItsPassAndObject) {
    load("[output]\ntonemap = 'none'\n[light.sun]\n[camera.main]\nposition = [0, 0, -9]\n"
         "[object.far]\nposition = [0, 0, 30]\n[object.near]\n[object.behind]\n"
         "position = [0, 0, -30]\n[[pass]]\nenabled = false\n[[pass]]\nname = 'second'");
    const auto objectsOf = [&](const FramePlan& frame) {
        const LoadedPass& pass = loaded.passes[frame.passes.back().loadedPass];
        EXPECT_EQ(pass.scenePass, 1U);
        std::set<uint32_t> objects;
        for (const Draw& draw : frame.passes.back().draws)
            objects.insert((*pass.drawables)[draw.drawable].object.value_or(9));
        return objects;
    };
    EXPECT_EQ(objectsOf(plan()), (std::set<uint32_t>{0, 1}));
    EXPECT_EQ(objectsOf(plan({.culling = false})), (std::set<uint32_t>{0, 1, 2}));
}

} // namespace
} // namespace fxlab::test
