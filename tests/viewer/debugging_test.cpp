// The debugger, driven as a person would.
#include "window_fixture.hpp"

namespace fxlab::test {
namespace {

constexpr uint32_t currentLineColor = 0x283452;
constexpr uint32_t breakpointColor = 0xE5484D;
constexpr uint32_t magenta = 0xFF00FF;

class Debugging : public Window {
protected:
    Debugging() { size = "800x600"; }

    /// Waits for the highlighted line to be at a height that passes the test, and gives that.
    int currentLine(const std::function<bool(int)>& isWanted) const {
        Patch line;
        EXPECT_TRUE(sees([&](const Screenshot& screen) {
            line = screen.find(currentLineColor);
            return line.count > 3000 && isWanted(line.top);
        }));
        return line.top;
    }

    int anyCurrentLine() const {
        return currentLine([](int) { return true; });
    }
};

TEST_F(Debugging, StepsBothWaysStopsAtABreakpointAndFollowsASave) {
    const std::string shader = "float4 main() : SV_Target\n{\n    float a = 1;\n    float b = a - "
                               "1;\n    return float4(b, a, 0, 1);\n}\n";
    folder.write("scene.toml", fullscreenScene);
    folder.write("main.hlsl", shader);
    open(".");
    ASSERT_TRUE(sees(green));
    click(100, 100);
    desktop.xdotool("key Return");
    const int first = anyCurrentLine();
    const auto reaches = [&](int line) {
        currentLine([&](int top) { return top == first + 20 * (line - 1); });
    };
    desktop.xdotool("key F10 key F10");
    reaches(4);
    desktop.xdotool("key F9 key shift+F10");
    reaches(3);
    find(breakpointColor, 20);
    desktop.xdotool("key F5");
    reaches(4);
    rewrite("main.hlsl", "\n\n" + shader);
    reaches(6);
}

TEST_F(Debugging, TwoClicksFindANormalizeOfZeroAndAThirdPaintsIt) {
    folder.write("scene.toml", fullscreenScene);
    folder.write("main.hlsl", R"(float4 main(float4 at : SV_Position) : SV_Target
{
    float2 cell = floor(at.xy / 200);
    float2 outwards = normalize(cell);
    return float4(0, length(outwards), 0, 1);
})");
    open(".");
    ASSERT_TRUE(logs("a shader gave NaN"));
    click(160, 40); // In the first cell, whether or not the warning has shrunk the picture yet.
    const Patch event = find(selectionColor, 2000);
    click(event.x, event.y);
    const int line = anyCurrentLine();
    ASSERT_TRUE(seesError(true));
    // The source starts 52 pixels into a pane at x = 332, and `outwards` at its 12th character.
    click(332 + 52 + 14 * 8, line + 10);
    find(magenta, 1000);
}

TEST_F(Debugging, AnUnsetTessellationFactorIsNamedAndCanBeTried) {
    folder.write("main.hlsl", R"(float factor;
struct Point { float4 at : POSITION; };
struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };
Point VS(Point p) { return p; }
Factors factors() { Factors f = { factor, factor, factor, factor }; return f; }
[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(3)] [patchconstantfunc("factors")]
Point HS(InputPatch<Point, 3> p, uint i : SV_OutputControlPointID) { return p[i]; }
[domain("tri")]
float4 DS(Factors f, float3 w : SV_DomainLocation, OutputPatch<Point, 3> p) : SV_Position
{ return w.x * p[0].at + w.y * p[1].at + w.z * p[2].at; }
float4 PS() : SV_Target { return float4(0, 1, 0, 1); })");
    folder.write("scene.toml", R"(object.card = { mesh = "quad", material = "m" }
[material.m]
vertex = "main.hlsl:VS"
hull = "main.hlsl:HS"
domain = "main.hlsl:DS"
pixel = "main.hlsl:PS"
)");
    open(".");
    ASSERT_TRUE(logs("the picture is empty"));
    EXPECT_TRUE(logs("Nothing sets 'factor'"));
    desktop.xdotool("key x");
    clickTryButton();
    find(green, 1000);
}

} // namespace
} // namespace fxlab::test
