// A folder of shaders in the window.
#include "window_fixture.hpp"

namespace fxlab::test {
namespace {

TEST_F(Window, AFolderOfSetsIsAGalleryWhoseSetsReloadWithTheirGuesses) {
    folder.write("a.hlsl", shaderOf(literalOf(red)));
    folder.write("b.hlsl", shaderOf(literalOf(green) + " * gain", "float gain;"));
    open(".");
    find(red, 10000);
    const Patch card = find(green, 10000);
    click(static_cast<int>(card.x), static_cast<int>(card.y));
    ASSERT_TRUE(sees(green));
    folder.write("b.hlsl", shaderOf(literalOf(blue) + " / divisor", "float divisor;"));
    ASSERT_TRUE(sees(blue));
    desktop.xdotool("key Page_Down");
    ASSERT_TRUE(sees(red));
}

} // namespace
} // namespace fxlab::test
