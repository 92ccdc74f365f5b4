#pragma once

#include "app/explain.hpp"
#include "base/text.hpp"
#include "support/device.hpp"

namespace fxlab::test {

/// Draws at 32x32 with positions that are in clip space already, so pixels can be counted on paper.
class Explaining : public DeviceTest {
protected:
    static constexpr const char* flatShaders = R"(
float4 color = 1;
float4 VS(float4 p : POSITION) : SV_Position { return p; }
float4 PS() : SV_Target { return color; }
)";

    /// An object that is the rectangle from `left` to `right`, from top to bottom of the picture,
    /// as two clockwise triangles: the upper left one first. `keys` are its material's.
    static std::string band(const std::string& name, const std::string& keys = "", float z = 0.5F,
                            float left = -1, float right = 1) {
        return mesh(name,
                    fmt::format("positions = [[{0}, -1, {2}], [{0}, 1, {2}], [{1}, 1, {2}], "
                                "[{1}, -1, {2}]], indices = [0, 1, 2, 0, 2, 3]",
                                left, right, z),
                    keys);
    }

    static std::string mesh(const std::string& name, const std::string& source,
                            const std::string& keys = "") {
        const auto unless = [&](const char* key, const char* line) {
            return keys.find(key) == std::string::npos ? line : "";
        };
        return fmt::format(
            "[object.{0}]\nmaterial = '{0}'\nmesh = {{ {1} }}\n[material.{0}]\n{2}{3}{4}\n", name,
            source, unless("vertex =", "vertex = 'a.hlsl:VS'\n"),
            unless("pixel =", "pixel = 'a.hlsl:PS'\n"), keys);
    }

    void show(const std::string& shaders, const std::string& scene,
              std::vector<std::string> settings = {}) {
        folder.write("a.hlsl", flatShaders + shaders);
        folder.write("scene.toml", scene);
        settings.insert(settings.begin(), "output.size=32");
        player.watchesForNan = true;
        open({folder / "scene.toml"}, settings);
    }

    std::vector<DrawReport> explain() { return explainFrame(player, player.advanceTo(0)).draws; }

    std::string textOf(const DrawReport& draw) {
        return join(sentencesOf(player.scene(), draw), " ");
    }

    std::string warnings() {
        player.drawAt(0);
        std::string text;
        for (const Diagnostic& warning :
             warningsOfFrame(player, player.lastInput(), player.output()))
            text += formatDiagnostic(warning);
        return text;
    }
};

/// Cuts a patch of three points into `factor` segments along each edge.
constexpr const char* tessellationShaders = R"(
float factor;
struct P { float4 p : POSITION; };
struct F { float edge[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };
P Pass(P p) { return p; }
F Factors(uint id : SV_PrimitiveID) { F f = (F)1; f.edge[0] = f.edge[1] = f.edge[2] = f.inside = FACTOR; return f; }
[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(3)]
[patchconstantfunc("Factors")]
P HS(InputPatch<P, 3> c, uint i : SV_OutputControlPointID) { return c[i]; }
[domain("tri")] float4 DS(F f, float3 w : SV_DomainLocation, OutputPatch<P, 3> c) : SV_Position
{ return c[0].p * w.x + c[1].p * w.y + c[2].p * w.z; }
)";

constexpr const char* tessellationKeys =
    "vertex = 'a.hlsl:Pass'\nhull = 'a.hlsl:HS'\ndomain = 'a.hlsl:DS'\n";

/// Emits each triangle `copies` times, each nearer than the last.
constexpr const char* geometryShader = R"(
int copies;
struct G { float4 p : SV_Position; };
[maxvertexcount(9)] void GS(triangle G t[3], inout TriangleStream<G> stream) {
    for (int c = 0; c < copies; ++c) {
        for (int i = 0; i < 3; ++i) { G g = t[i]; g.p.z -= c * 0.125; stream.Append(g); }
        stream.RestartStrip();
    }
}
)";

} // namespace fxlab::test
