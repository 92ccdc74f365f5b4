#include "asset/image.hpp"
#include "support/program.hpp"

#include <nlohmann/json.hpp>

namespace fxlab::test {
namespace {

class DebugCommands : public ::testing::Test {
protected:
    DebugCommands() {
        folder.write("s.hlsl", R"(struct Item { float2 at; int count; };
RWStructuredBuffer<Item> items;
[numthreads(2, 1, 1)] void CS(uint id : SV_DispatchThreadID) {
    Item item;
    item.at = float2(0.1, 1.0 / id);
    item.count = -1 - id;
    items[id] = item;
    printf("item %u\n", id);
}
float4 VS(uint id : SV_VertexID) : SV_Position { return float4(id == 2 ? 3 : -1, id == 1 ? 3 : -1, 0.25, 1); }
float4 PS(float4 p : SV_Position) : SV_Target { return p.x / 4; })");
        folder.write("scene.toml", R"(
            output.size = 4
            target.side.format = "rgba32f"
            buffer.items.count = 2
            material.c = { compute = "s.hlsl:CS", values.items = "@buffer.items" }
            material.m = { vertex = "s.hlsl:VS", pixel = "s.hlsl:PS" }
            object.wall = { mesh.vertices = 3, material = "m" }
            pass = [{ compute = "c" }, { draw = "all", to = "side" }])");
    }

    Outcome run(const std::string& arguments) const {
        return runIn(folder, FXLAB_PROGRAM " " + arguments);
    }

    Vec4 rendered(const std::string& arguments) const {
        const Outcome outcome = run("render --validate scene.toml -o out.exr " + arguments);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return loadImage(folder / "out.exr", {.mips = false}).texel(1, 0);
    }

    TempFolder folder;
};

TEST_F(DebugCommands, JsonHasStepsOutputsAndTheFirstInfinity) {
    const Outcome outcome = run("debug scene.toml --thread 0,0,0 --json --validate");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const auto json = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(json["stage"], "compute");
    const auto& step = json["steps"][2];
    EXPECT_EQ(step["file"], "s.hlsl");
    EXPECT_EQ(step["line"], 5);
    EXPECT_EQ(step["function"], "CS");
    EXPECT_EQ(step["set"].dump(), R"({"item":{"at":[0.1,"inf"],"count":null}})");
    EXPECT_EQ(json["outputs"].dump(), R"({"items[0]":{"at":[0.1,"inf"],"count":-1}})");
    EXPECT_EQ(json["first_not_finite"]["line"], 5);
}

TEST_F(DebugCommands, WrongCallsHaveStatus2) {
    for (const char* arguments :
         {"debug scene.toml", "debug scene.toml --pixel 1",
          "debug scene.toml --pixel 1,1 --vertex 0", "debug scene.toml --vertex 0 --location 0,0",
          "render scene.toml --watch s.hlsl:p -o a.png",
          "render scene.toml --buffer items -o a.png",
          "render scene.toml --buffer items --target side -o a.csv"})
        EXPECT_EQ(run(arguments).status, 2) << arguments;
    const Outcome misspelt = run("debug scene.toml --vertex 0 --object wal");
    EXPECT_EQ(misspelt.status, 1);
    EXPECT_TRUE(contains(misspelt.err, "did you mean 'wall'"));
}

TEST_F(DebugCommands, RenderWritesWatchesTargetsAndBuffers) {
    EXPECT_EQ(rendered("--watch 's.hlsl:11:p.x > 1 ? -p.x : 0'").r, -1.5);
    EXPECT_EQ(rendered("--target side").r, 1.5 / 4);
    EXPECT_EQ(rendered("--target side.depth").g, 0.25);
    const Outcome outcome = run("render scene.toml --buffer items -o items.csv");
    EXPECT_EQ(outcome.out, "s.hlsl:8: item 0\ns.hlsl:8: item 1\n");
    EXPECT_EQ(folder.read("items.csv"), "at.x,at.y,count\n0.1,inf,-1\n0.1,1,-2\n");
    ASSERT_EQ(run("render scene.toml --buffer items -o items.bin").status, 0);
    EXPECT_EQ(folder.read("items.bin").size(), 24U);
}

} // namespace
} // namespace fxlab::test
