#include "explaining.hpp"

namespace fxlab::test {
namespace {

using Lines = std::vector<std::string>;

class History : public Explaining {
protected:
    /// "OBJECT INSTANCE.PRIMITIVE result" for each event.
    Lines historyAt(uint32_t x, uint32_t y) {
        events = historyOfPixel(player, player.advanceTo(0), {x, y});
        Lines lines;
        for (const PixelEvent& event : events)
            lines.push_back(
                event.kind == PixelEvent::Kind::Clear
                    ? "clear"
                    : fmt::format("{} {}.{} {}",
                                  namesOfDraw(player.scene(), event.pass, event.drawable).object,
                                  event.instance, event.primitive.value_or(99),
                                  event.cause ? causeName(*event.cause) : "written"));
        return lines;
    }

    std::vector<PixelEvent> events;
};

TEST_F(History, HasEachPrimitiveThatCoversThePixelInOrder) {
    show("float4 Cut() : SV_Target { discard; return 1; }",
         "[[pass]]\ndraw = ['first', 'beside', 'behind', 'turned', 'cut', 'masked', 'last']\n" +
             band("first", "values.color = [2, 0.5, 0, 1]\nstencil = { pass = 'incr' }") +
             band("beside", "", 0.1F, -1, 0) + band("behind", "", 0.75F) +
             band("turned", "", 0.1F, 1, -1) + band("cut", "pixel = 'a.hlsl:Cut'", 0.1F) +
             band("masked", "stencil = { compare = 'equal', reference = 0 }", 0.1F) +
             band("last", "stencil = { compare = 'equal', reference = 1 }", 0.25F),
         {"output.clear=[0, 0, 1]"});
    EXPECT_EQ(historyAt(30, 20),
              (Lines{"clear", "first 0.1 written", "behind 0.1 depth", "turned 0.0 back_facing",
                     "cut 0.1 discarded", "masked 0.1 stencil", "last 0.1 written"}));
    ASSERT_EQ(events.size(), 7U);
    EXPECT_EQ(events[0].color, Vec4(0, 0, 1, 1));
    EXPECT_EQ(events[1].color, Vec4(2, 0.5F, 0, 1));
    EXPECT_EQ(events[2].depth, 0.75F);
    EXPECT_EQ(events[2].depthBefore, 0.5F);
    EXPECT_EQ(events[4].color, std::nullopt);
}

TEST_F(History, TellsInstancesPatchesAndEmittedPrimitivesApart) {
    show("float4 Stack(float4 p : POSITION, uint i : SV_InstanceID) : SV_Position"
         "{ return p + float4(0, 0, i == 1 ? 0.25 : -0.125 * i, 0); }",
         band("a", "vertex = 'a.hlsl:Stack'"), {"object.a.instances=3"});
    EXPECT_EQ(historyAt(1, 5), (Lines{"clear", "a 0.0 written", "a 1.0 depth", "a 2.0 written"}));

    show("#define FACTOR 3\n" + std::string(tessellationShaders) + geometryShader,
         band("a", tessellationKeys + std::string("geometry = 'a.hlsl:GS'\nvalues.copies = 2")));
    EXPECT_EQ(historyAt(30, 20), (Lines{"clear", "a 0.1 written", "a 0.1 written"}));
    EXPECT_EQ(events.back().emittedVertex, 3U);
    EXPECT_NEAR(events.back().depth, 0.375, 1e-6);
}

TEST_F(History, FollowsADepthPrepassAndToneMapping) {
    show("",
         "[target.z]\nformat = 'd32f'\n[[pass]]\nto = 'z'\ndraw = 'near'\n"
         "[[pass]]\ndepth = 'z'\ndraw = 'far'\n" +
             band("near", "", 0.25F) + band("far"),
         {"output.tonemap=reinhard"});
    EXPECT_EQ(historyAt(1, 5), (Lines{"clear", "far 0.0 depth", " 0.0 written"}));
}

TEST_F(History, RefusesAPixelOutsideThePicture) {
    show("", band("a"));
    EXPECT_TRUE(contains(errorOf([&] { historyAt(32, 0); }),
                         "pixel (32, 0) is outside 'screen', which is 32x32"));
}

} // namespace
} // namespace fxlab::test
