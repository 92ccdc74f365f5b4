#include "app/workspace.hpp"
#include "support/support.hpp"
#include "viewer/viewport/handles.hpp"

#include <glm/geometric.hpp>

#include <cmath>

namespace fxlab::viewer {
namespace {

/// A camera 10 units from the origin with a right angle of view, on a picture of 200x200 pixels at
/// (50, 20). So at z = 0, a unit is 10 pixels, and the origin is at (150, 120).
class HandlesTest : public ::testing::Test {
protected:
    Handles select(Selection::Kind kind, const std::string& toml) {
        folder.write("scene.toml",
                     "camera.main = { position = [0, 0, -10], fov = 90 }\nobject.ball = {}\n" +
                         toml);
        LoadLog log;
        const OpenScene open = Workspace(DiskCache()).load({{{folder.path()}}}, log);
        const FrameInput input{.size = {200, 200}, .time = 1};
        projection = {frameStateAt(*open.loaded, input).views.front(), {{50, 20}, {200, 200}}};
        EXPECT_FALSE(handlesOf(*open.loaded, input, {kind, "missing"}, projection, 40));
        return handlesOf(*open.loaded, input, {kind, "it"}, projection, 40).value_or(Handles());
    }

    void expectDrag(const Handles& handles, HandlePart part, Vec2 from, Vec2 to,
                    const Vec3& expected) const {
        const Vec3 actual = dragHandle(handles, part, projection, from, to).value_or(Vec3(NAN));
        for (int i = 0; i < 3; ++i)
            EXPECT_NEAR(actual[i], expected[i], 2e-3) << "component " << i;
    }

    test::TempFolder folder;
    ScreenProjection projection{{}, {}};
};

TEST_F(HandlesTest, AnArrowMovesAlongItsAxisOnly) {
    const Handles handles = select(Selection::Kind::Object, "object.it = {}");
    EXPECT_EQ(partAt(handles, projection, {180, 123}, 5), HandlePart::X);
    EXPECT_EQ(partAt(handles, projection, {150, 90}, 5), HandlePart::Y);
    EXPECT_EQ(partAt(handles, projection, {152, 120}, 5), HandlePart::Center);
    EXPECT_FALSE(partAt(handles, projection, {200, 120}, 5));
    expectDrag(handles, HandlePart::X, {180, 120}, {210, 120}, {3, 0, 0});
    expectDrag(handles, HandlePart::Y, {150, 90}, {150, 110}, {0, -2, 0});
    expectDrag(handles, HandlePart::Center, {150, 120}, {160, 100}, {1, 2, 0});
    EXPECT_FALSE(dragHandle(handles, HandlePart::Z, projection, {150, 120}, {150, 120}))
        << "it points at the camera";
}

TEST_F(HandlesTest, AChildMovesInItsParentsSpace) {
    const Handles handles =
        select(Selection::Kind::Object, R"(object.parent = { scale = 2, rotation = [0, 0, 90] }
object.it = { parent = "parent", position = [1, 0, 0] })");
    EXPECT_NEAR(handles.origin.y, 2, 1e-5);
    expectDrag(handles, HandlePart::X, {150, 80}, {150, 40}, {3, 0, 0});
}

TEST_F(HandlesTest, ASpotShowsItsConeAndCanBeAimed) {
    const Handles handles = select(
        Selection::Kind::Light,
        R"(light.it = { type = "spot", position = 0, direction = [0, -1, 0], cutoff = 60, range = 4 })");
    ASSERT_FALSE(handles.outline.empty());
    for (const auto& [from, rim] : handles.outline) {
        EXPECT_NEAR(rim.y, -2 * std::sqrt(3.0F), 1e-4);
        EXPECT_NEAR(std::hypot(rim.x, rim.z), 2, 1e-4);
    }
    expectDrag(handles, HandlePart::Aim, {150, 184}, {180, 160}, {0.6F, -0.8F, 0});
}

TEST_F(HandlesTest, ASunIsDraggedByWhereItsLightComesFrom) {
    const Handles handles = select(Selection::Kind::Light, "light.it.direction = [0, -1, 0]");
    EXPECT_EQ(handles.parts(), std::vector{HandlePart::Aim});
    expectDrag(handles, HandlePart::Aim, {150, 56}, {180, 80}, {-0.6F, -0.8F, 0});
}

TEST(Layout, TilesTheWindow) {
    for (const Extent window : {Extent{800, 600}, {1920, 1080}, {300, 30}, {1, 1}}) {
        for (const SidebarWidth sidebar :
             {SidebarWidth::None, SidebarWidth::Narrow, SidebarWidth::Wide}) {
            const WindowLayout layout = layOut(window, 1.5F, {true, sidebar, 400});
            for (uint32_t y = 0; y < window.height; y += 7) {
                for (uint32_t x = 0; x < window.width; x += 7) {
                    int parts = 0;
                    for (const Box& box : {layout.picture, layout.dock, layout.sidebar, layout.bar})
                        parts += box.contains({x, y});
                    ASSERT_EQ(parts, 1) << x << ", " << y;
                }
            }
        }
    }
    const Box fitted = fitInto({{10, 0}, {400, 100}}, {50, 25});
    EXPECT_EQ(fitted.corner, Vec2(110, 0));
    EXPECT_EQ(fitted.size, Vec2(200, 100));
}

} // namespace
} // namespace fxlab::viewer
