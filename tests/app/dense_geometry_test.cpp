#include "support/device.hpp"

namespace fxlab::test {
namespace {

/// Each patch covers one tile of the screen, or with TRIANGLES half of one. Each instance covers
/// all its tiles again. A pixel gets the patch's id as the hull, domain and last stage saw it.
constexpr const char* tiles = R"(
float factor;
uint side;
struct Point { uint instance : INSTANCE; };
struct Pixel { float4 position : SV_Position; nointerpolation float3 ids : IDS; };
#if TRIANGLES
struct Factors { float edge[3] : SV_TessFactor; float inside : SV_InsideTessFactor; float id : ID; };
#define DOMAIN "tri"
#define LOCATION float3
#else
struct Factors { float edge[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float id : ID; };
#define DOMAIN "quad"
#define LOCATION float2
#endif

Point VS(uint instance : SV_InstanceID) { Point p = { instance }; return p; }

Factors Constants(uint id : SV_PrimitiveID) { Factors f = (Factors)factor; f.id = id; return f; }

[domain(DOMAIN)] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(1)] [patchconstantfunc("Constants")]
Point HS(InputPatch<Point, POINTS> patch) { return patch[0]; }

[domain(DOMAIN)]
Pixel DS(Factors f, LOCATION at : SV_DomainLocation, OutputPatch<Point, 1> patch, uint id : SV_PrimitiveID)
{
    const uint tile = TRIANGLES ? id / 2 : id;
    const float2 uv = TRIANGLES && id % 2 ? 1 - at.xy : at.xy;
    const float2 place = (float2(tile % side, tile / side) + uv) / side;
    Pixel pixel = { float4(place.x * 2 - 1, 1 - place.y * 2, 0.5, 1), float3(f.id, id, patch[0].instance) };
    return pixel;
}

float4 PS(Pixel pixel, uint id : SV_PrimitiveID) : SV_Target { return float4(pixel.ids.xy, id, pixel.ids.z + 1); }

struct Numbered { Pixel pixel; uint id : SV_PrimitiveID; };
[maxvertexcount(3)]
void GS(triangle Pixel corners[3], uint id : SV_PrimitiveID, inout TriangleStream<Numbered> stream)
{
    for (int i = 0; i < 3; ++i) {
        Numbered corner = { corners[i], id };
        stream.Append(corner);
    }
}

[maxvertexcount(3)]
void Nothing(triangle Pixel corners[3], inout TriangleStream<Numbered> stream) {}

RWStructuredBuffer<uint> total : register(u1);
float4 Count() : SV_Target { InterlockedAdd(total[0], 1); return 1; }

// With no tessellation: a tile as one long strip.
[maxvertexcount(100)]
void Strip(point Point p[1], uint id : SV_PrimitiveID, inout TriangleStream<Numbered> stream)
{
    for (uint i = 0; i < 100; ++i) {
        const float2 place = (float2(id % side, id / side) + float2(i / 2 / 49.0, i % 2)) / side;
        Numbered corner = { float4(place.x * 2 - 1, 1 - place.y * 2, 0.5, 1), id, id, p[0].instance, id };
        stream.Append(corner);
    }
}
)";

constexpr const char* tileScene = R"(
output = { size = 192, format = "rgba32f", clear = [0, 0, 0, 0] }
defines = { TRIANGLES = 0, POINTS = 1 }
values = { side = 16, factor = 64 }
object.tiles = { mesh = { vertices = 256 }, material = "tiles" }
[material.strips]
vertex = "tiles.hlsl:VS"
geometry = "tiles.hlsl:Strip"
pixel = "tiles.hlsl:PS"
cull = "none"
[material.tiles]
vertex = "tiles.hlsl:VS"
hull = "tiles.hlsl:HS"
domain = "tiles.hlsl:DS"
pixel = "tiles.hlsl:PS"
cull = "none"
depth = false
blend = { source = "one", destination = "one" }
)";

/// Some drivers lose triangles once a draw makes more than 65,536 vertices.
class DenseGeometry : public DeviceTest {
protected:
    Image draw(const std::vector<std::string>& settings) {
        folder.write("tiles.hlsl", tiles);
        open({folder.write("scene.toml", tileScene)}, settings);
        player.drawAt(0);
        return player.output();
    }

    /// The pixels that are not covered exactly once by each instance of the right patch.
    static int wrongPixels(const Image& image, uint32_t side, uint32_t patchesInTile = 1,
                           uint32_t instances = 1) {
        const uint32_t tileSize = image.width / side;
        int wrong = 0;
        for (uint32_t y = 0; y < image.height; ++y) {
            for (uint32_t x = 0; x < image.width; ++x) {
                const Vec4 sum = image.texel(x, y);
                const uint32_t tile = y / tileSize * side + x / tileSize;
                const uint32_t instanceSum = instances * (instances + 1) / 2;
                wrong += static_cast<uint32_t>(sum.r) / instances / patchesInTile != tile ||
                         sum.g != sum.r || sum.b != sum.r ||
                         sum.a != static_cast<float>(instanceSum);
            }
        }
        return wrong;
    }
};

TEST_F(DenseGeometry, QuadsLeaveNoHolePastAMillionDomainPoints) {
    for (const int factor : {1, 15, 33, 64})
        EXPECT_EQ(wrongPixels(draw({fmt::format("values.factor={}", factor)}), 16), 0) << factor;
}

TEST_F(DenseGeometry, NorDoTriangles) {
    EXPECT_EQ(
        wrongPixels(
            draw({"defines.TRIANGLES=1", "values.side=8", "object.tiles.mesh.vertices=128"}), 8, 2),
        0);
}

TEST_F(DenseGeometry, IdsRunOnThroughALongIndexBuffer) {
    EXPECT_EQ(wrongPixels(draw({"defines.POINTS=4", "values.side=48", "values.factor=8",
                                R"(object.tiles.mesh={ shape = "grid", cells = 48 })"}),
                          48),
              0);
}

TEST_F(DenseGeometry, EachInstanceCountsItsPatchesFromZero) {
    EXPECT_EQ(wrongPixels(draw({"values.side=6", "object.tiles.mesh.vertices=36",
                                "object.tiles.instances=3"}),
                          6, 1, 3),
              0);
}

TEST_F(DenseGeometry, InstancesKeepTheirOrder) {
    const Image image = draw({"values.side=6", "values.factor=2", "object.tiles.mesh.vertices=36",
                              "object.tiles.instances=3", "material.tiles.blend=opaque"});
    EXPECT_EQ(image.texel(0, 0).a, 3);
    EXPECT_EQ(image.texel(191, 191), Vec4(35, 35, 35, 3));
}

TEST_F(DenseGeometry, AGeometryShaderSeesThePatchesId) {
    EXPECT_EQ(wrongPixels(draw({"values.side=6", "object.tiles.mesh.vertices=36",
                                "material.tiles.geometry=" + folder / "tiles.hlsl:GS"}),
                          6),
              0);
}

TEST_F(DenseGeometry, AGeometryShaderAloneMayEmitAMillionVertices) {
    EXPECT_EQ(wrongPixels(draw({"values.side=96", "object.tiles.mesh.vertices=9216",
                                "object.tiles.material=strips"}),
                          96),
              0);
}

TEST_F(DenseGeometry, AGeometryShaderMayEmitNothing) {
    const Image image =
        draw({"values.factor=3", "material.tiles.geometry=" + folder / "tiles.hlsl:Nothing"});
    EXPECT_EQ(image.texel(96, 96), Vec4(0));
}

TEST_F(DenseGeometry, AllPatchesMayWriteOneBuffer) {
    draw({"values.factor=2", "material.tiles.pixel=" + folder / "tiles.hlsl:Count",
          "buffer.total.count=1", "values.total=@buffer.total"});
    const Blob total = player.readBuffer("total", {});
    EXPECT_EQ(*reinterpret_cast<const uint32_t*>(total.data()), 192U * 192);
}

TEST_F(DenseGeometry, AShadowHasNoHole) {
    folder.write("roof.hlsl", R"(
float4x4 worldViewProjection;
struct Point { float3 position : POSITION; };
struct Factors { float edge[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };
Point VS(Point p) { return p; }
Factors Constants() { return (Factors)64; }
[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")]
[outputcontrolpoints(3)] [patchconstantfunc("Constants")]
Point HS(InputPatch<Point, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }
[domain("tri")]
float4 DS(Factors f, float3 w : SV_DomainLocation, OutputPatch<Point, 3> p) : SV_Position
{
    return mul(float4(w.x * p[0].position + w.y * p[1].position + w.z * p[2].position, 1), worldViewProjection);
}
float4 PS() : SV_Target { return 1; })");
    // The camera is under the roof, and looks down at a floor that has no other light.
    open({folder.write("scene.toml", R"(
output = { size = 32, shadow_size = 256 }
camera.main = { position = [0, 1, 0], up = [0, 0, 1], height = 7 }
light.sun = { direction = [0, -1, 0.01], ambient = 0, shadows = true }
material.roof = { vertex = "roof.hlsl:VS", hull = "roof.hlsl:HS", domain = "roof.hlsl:DS", pixel = "roof.hlsl:PS", cull = "none" }
object.roof = { mesh = { shape = "grid", size = 8, cells = 6 }, position = [0, 2, 0], material = "roof" }
object.floor.mesh = { shape = "grid", size = 8, cells = 1 }
)")});
    player.drawAt(0);
    const Image image = player.output();
    float brightest = 0;
    for (uint32_t i = 0; i < 32 * 32; ++i)
        brightest = std::max(brightest, image.texel(i % 32, i / 32).g);
    EXPECT_EQ(brightest, 0);
    open({folder / "scene.toml"}, {"object.roof.shadows=false"});
    player.drawAt(0);
    EXPECT_GT(player.output().texel(16, 16).g, 0.5);
}

} // namespace
} // namespace fxlab::test
