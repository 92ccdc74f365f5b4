// OBJ, PLY and STL.
#include "import_fixture.hpp"

#include <algorithm>
#include <filesystem>
#include <numbers>

namespace fxlab::test {
namespace {

using namespace std::string_literals;

/// The values of a stream at all the vertices that lie at a position.
template <class Vector>
std::vector<Vector> valuesAt(const Model& model, std::string_view semantic, const Vec3& position) {
    std::vector<Vector> values;
    for (uint32_t i = 0; i < model.vertexCount; ++i)
        if (streamOf<Vec3>(model, "POSITION")[i] == position)
            values.push_back(streamOf<Vector>(model, semantic)[i]);
    return values;
}

std::string plyHeader(const std::string& format, const std::string& rest) {
    return "ply\nformat " + format + " 1.0\nelement vertex 4\n" + rest + "end_header\n";
}

const std::string plyXyz = "property float x\nproperty float y\nproperty float z\n";
const std::string plyFace = "element face 1\nproperty list uchar int vertex_indices\n";
const std::string plySquare = "0 0 1\n1 0 1\n1 1 1\n0 1 1\n";

std::string stlFile(std::string header, uint32_t count, uint16_t first = 0, uint16_t second = 0) {
    header.resize(80, ' ');
    return header + packed<uint32_t>({count}) +
           packed<float>({0, 0, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1}) + packed<uint16_t>({first}) +
           packed<float>({0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 1, 1}) + packed<uint16_t>({second});
}

TEST_F(Import, ObjSmoothingGroupsDecideOverTheAngle) {
    // Two faces at 90 degrees, and two at 11.
    const std::string steep = "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 0 0 -1\n";
    const std::string gentle = "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 -0.2\n";
    const std::vector<std::pair<std::string, uint32_t>> cases = {
        {steep + "s 1\nf 1 2 3\nf 2 1 4", 4},
        {steep + "s on\nf 1 2 3\ns 1\nf 2 1 4", 4},
        {gentle + "s off\nf 1 2 3\nf 2 1 4", 6},
        {gentle + "s 0\nf 1 2 3\nf 2 1 4", 6},
        {gentle + "s 1\nf 1 2 3\ns 2\nf 2 1 4", 6},
        {gentle + "f 1 2 3\nf 2 1 4\ns off", 4},
        {gentle + "v nan 0 0\ns 2\nf 1 2 5\ns 1\nf 1 2 3\nf 2 1 4", 4},
        {gentle + "vn 0 0 1\ns off\nf 1//1 2//1 3//1\nf 2//1 1//1 4//1", 4},
    };
    for (const auto& [text, vertices] : cases)
        EXPECT_EQ(load("a.obj", text).vertexCount, vertices) << text;
    EXPECT_TRUE(near(valuesAt<Vec3>(load("a.obj", cases[0].first), "NORMAL", Vec3(0)).at(0),
                     glm::normalize(Vec3(1, 0, -1))));
}

TEST_F(Import, ObjVerticesWithNoColorAreWhite) {
    for (const char* red : {"1 0 0", "255 0 0"}) {
        const Model model =
            load("a.obj", fmt::format("v 0 0 0\nv 1 0 0 {}\nv 0 1 0\nf 1 2 3", red));
        EXPECT_EQ(valuesAt<Vec4>(model, "COLOR", {0, 0, 0}).at(0), Vec4(1));
        EXPECT_EQ(valuesAt<Vec4>(model, "COLOR", {1, 0, 0}).at(0), Vec4(1, 0, 0, 1));
        EXPECT_EQ(valuesAt<Vec4>(model, "COLOR", {0, 1, 0}).at(0), Vec4(1));
    }
}

TEST_F(Import, ObjFacesMayComeFirstOrLackSomeIndices) {
    expectSquare(load("a.obj", "f 1/1 2/2 3/3 4/4\n" + squareVertices));
    const Model mixed = load("a.obj", squareVertices + "vn 0 3 4\nf 1//1 2//1 3//1\nf 1/1 3/3 4/4");
    EXPECT_TRUE(near(valuesAt<Vec3>(mixed, "NORMAL", {1, 0, -1}).at(0), {0, 0.6F, -0.8F}));
    EXPECT_TRUE(near(valuesAt<Vec3>(mixed, "NORMAL", {0, 1, -1}).at(0), {0, 0, -1}));
    expectSquare(load("a.obj", square + "curv 0 1 1 2\n"));
    EXPECT_TRUE(contains(warnings, "a.obj:10:1: warning: free-form curves"));
    expectSquare(load("a.obj", replaced(square, "v 1 1 1", "v 1 1 1.0f")));
    EXPECT_TRUE(contains(warnings, "a.obj:3:1: warning: '1.0f' is not a number"));
}

TEST_F(Import, ConcavePolygonsAreCoveredExactlyFromAnyCorner) {
    using Outline = std::vector<Vec2>;
    Outline star;
    for (int i = 0; i < 40; ++i) {
        const double angle = i * std::numbers::pi / 20;
        star.emplace_back(glm::dvec2(std::cos(angle), std::sin(angle)) * (i % 2 == 0 ? 3.0 : 1.0));
    }
    const std::vector<std::pair<Outline, double>> cases = {
        {{{0, 0}, {2, 1}, {0, 2}, {1, 1}}, 1},
        {{{0, 0}, {1, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, 5},
        // A square with a hole, which a bridge leads to.
        {{{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}, 8},
        {star, 60 * std::sin(std::numbers::pi / 20)},
    };
    for (const auto& [outline, area] : cases) {
        for (size_t start = 0; start < outline.size(); ++start) {
            std::string text;
            std::string face = "f";
            for (size_t i = 0; i < outline.size(); ++i) {
                const Vec2 p = outline[(start + i) % outline.size()];
                text += start % 2 == 0 ? fmt::format("v {} {} 0\n", p.x, p.y)
                                       : fmt::format("v {} 5 {}\n", p.x, p.y);
                face += fmt::format(" {}", i + 1);
            }
            EXPECT_NEAR(areaAndVolume(load("a.obj", text + face)).first, area, 1e-4) << text;
        }
    }
}

TEST_F(Import, HugeAndTinyTrianglesLoad) {
    for (int exponent = -44; exponent < 30; ++exponent) {
        const std::string text = fmt::format("v 0 0 0\nv 1e{0} 0 0\nv 0 1e{0} 1e{0}\n", exponent);
        EXPECT_EQ(load("a.obj", text + "v 0 1 1\nf 1 2 3\nf 1 2 4").indexCount, 6U) << exponent;
    }
}

TEST_F(Import, LinesAreCountedAcrossTheChunksOfALongFile) {
    std::string text;
    for (int i = 0; i < 50'000; ++i)
        text += "#" + std::string(i % 199, '.') + "\r\n";
    expectSquare(load("a.obj", text + square));
    EXPECT_TRUE(contains(errorOf([&] { load("a.obj", text + "v 1 x 3"); }), "a.obj:50001:1:"));
}

TEST_F(Import, BinaryPlyMayStartWithAnyByte) {
    for (const char* ending : {"\n", "\r\n", "\r"}) {
        for (const char byte : {'\n', '\r', ' ', '\0'}) {
            std::string text =
                replaced(plyHeader("binary_little_endian",
                                   fmt::format("property char flag\n{}{}", plyXyz, plyFace)),
                         "\n", ending);
            for (const Vec2 p : {Vec2(0, 0), Vec2(1, 0), Vec2(1, 1), Vec2(0, 1)})
                text += byte + packed<float>({p.x, p.y, 1});
            expectSquare(load("a.ply", text + '\4' + packed<int32_t>({0, 1, 2, 3})), false);
        }
    }
}

TEST_F(Import, PlyTakesAnyTypeOrderAndElement) {
    std::string big =
        plyHeader("binary_big_endian", "property float64 z\nproperty list uint8 int16 junk\n"
                                       "property short x\nproperty uint y\nelement other 1\n"
                                       "property int a\nelement face 1\n"
                                       "property list ushort uchar vertex_index\n");
    for (const auto& [x, y] : {std::pair('\0', '\0'), {'\1', '\0'}, {'\1', '\1'}, {'\0', '\1'}})
        big += "\x3F\xF0\0\0\0\0\0\0\1ab\0"s + x + "\0\0\0"s + y;
    expectSquare(load("a.ply", big + "abcd\0\4\0\1\2\3"s), false);

    expectSquare(load("a.ply", "ply\nformat ascii 1.0\ncomment end_header\n" + plyFace +
                                   "element vertex 4\n" + plyXyz +
                                   "property float s\nproperty float t\nend_header\n4 0 1 2 3\n\n"
                                   "0 0 1 0 0\n1 0 1 1 0\n1 1 1 1 1\n0 1 1 0 1"));
}

TEST_F(Import, PlyStripsEdgesAndPoints) {
    const std::string strips = "element tristrips 1\nproperty list int int vertex_indices\n";
    for (const char* list : {"4 0 1 3 2", "8 0 1 2 -1 0 2\n3 -1", "6 1 1 1 2 0 3"})
        expectSquare(load("a.ply", fmt::format("{}{}{}", plyHeader("ascii", plyXyz + strips),
                                               plySquare, list)),
                     false);

    const std::string edges = "element edge 2\nproperty int vertex1\nproperty int vertex2\n";
    const Model lines = load("a.ply", plyHeader("ascii", plyXyz + edges) + plySquare + "0 1\n1 2");
    EXPECT_TRUE(lines.parts.at(0).kind == PartKind::Lines && lines.indexCount == 4);
    const Model points = load("a.ply", plyHeader("ascii", plyXyz) + plySquare);
    EXPECT_TRUE(points.parts.at(0).kind == PartKind::Points && points.indexCount == 4);
}

TEST_F(Import, PlyFacesHaveTheirOwnUvsTexturesAndColors) {
    writePng("a b.png", solidImage({1, 0, 0, 1}));
    writePng("c.png", solidImage({0, 1, 0, 1}));
    const Model model = load(
        "a.ply",
        plyHeader("ascii", "comment TextureFile a b.png\ncomment TextureFile c.png\n" + plyXyz +
                               "element face 2\nproperty list uchar int vertex_indices\n"
                               "property list uchar float texcoord\nproperty int texnumber\n"
                               "property uchar red\nproperty uchar green\nproperty uchar blue\n") +
            plySquare + "3 0 1 2 6 .25 0 1 0 1 1 0 255 0 0\n3 0 2 3 6 .75 1 1 1 0 0 1 0 0 255\n");
    EXPECT_EQ(valuesAt<Vec2>(model, "TEXCOORD", {0, 0, -1}),
              (std::vector<Vec2>{{0.25F, 1}, {0.75F, 0}}));
    EXPECT_EQ(valuesAt<Vec4>(model, "COLOR", {0, 0, -1}),
              (std::vector<Vec4>{{1, 0, 0, 1}, {0, 0, 1, 1}}));
    ASSERT_EQ(model.images.size(), 2U);
    EXPECT_EQ(imageOf(model, MapKind::Diffuse).texel(0, 0), Vec4(1, 0, 0, 1));
}

TEST_F(Import, PlyColorsOfEveryType) {
    const std::vector<std::tuple<const char*, const char*, float>> cases = {
        {"uchar", "255 51 0 51", 0.2F}, {"ushort", "65535 13107 0 13107", 0.2F},
        {"float", "1 0.2 0 0.2", 0.2F}, {"float", "255 51 0 255", 1},
        {"int", "255 51 0 0", 1},
    };
    for (const auto& [type, values, alpha] : cases) {
        const std::string header =
            plyHeader("ascii", plyXyz + fmt::format("property {0} red\nproperty {0} green\n"
                                                    "property {0} blue\nproperty {0} alpha\n",
                                                    type));
        const Model model = load("a.ply", header + replaced(plySquare, "\n", " "s + values + "\n"));
        // 0.2 in sRGB is ((0.2 + 0.055) / 1.055)^2.4 in linear light.
        EXPECT_TRUE(near(streamOf<Vec4>(model, "COLOR")[0], {1, 0.033105F, 0, alpha})) << values;
    }
}

TEST_F(Import, StlIsToldFromItsContentAndSize) {
    const std::string facets = "facet normal 0 0 0 outer loop vertex 0 0 1 vertex 1 0 1 "
                               "vertex 1 1 1 vertex 0 1 1 endloop endfacet";
    for (const std::string& text :
         {stlFile("", 2), stlFile("solid a facet", 2), stlFile("solid a", 2) + "\r\n",
          stlFile("\xFF\xFE", 2), stlFile("", 0), "solid my vertex\n" + facets + "\nendsolid\n\x1A",
          "\xEF\xBB\xBF\n solid a\nendsolid a\nsolid b " + facets + " endsolid b",
          "SOLID\n" + replaced(replaced(facets, "vertex", "VERTEX"), " 1 ", " 1,0E+00 ") +
              "\nENDSOLID"}) {
        SCOPED_TRACE(text);
        expectSquare(load("a.stl", text), false);
        EXPECT_EQ(warnings, "");
    }
    EXPECT_EQ(load("a.stl", stlFile("", 1)).indexCount, 3U);
    EXPECT_TRUE(contains(warnings, "the 50 bytes after them are left out"));
    load("a.stl", "solid\n" + facets);
    EXPECT_TRUE(contains(warnings, "may be cut short"));
}

TEST_F(Import, StlColorsInBothConventions) {
    const auto colors = [&](const std::string& header, uint16_t first, uint16_t second) {
        const Model model = load("a.stl", stlFile(header, 2, first, second));
        return std::pair(valuesAt<Vec4>(model, "COLOR", {1, 0, -1}).at(0),
                         valuesAt<Vec4>(model, "COLOR", {0, 1, -1}).at(0));
    };
    EXPECT_EQ(colors("", 0x801F, 0x001F), std::pair(Vec4(0, 0, 1, 1), Vec4(1)));
    EXPECT_EQ(colors("COLOR=\0\xFF\0\xFF"s, 0x001F, 0x801F),
              std::pair(Vec4(1, 0, 0, 1), Vec4(0, 1, 0, 1)));
    EXPECT_FALSE(load("a.stl", stlFile("", 2, 0x2020, 0x2020)).findStream("COLOR"));
}

TEST_F(Import, MistakesInPlyAndStlAreLocatedErrors) {
    const std::string header = plyHeader("ascii", plyXyz + plyFace);
    const std::vector<std::array<std::string, 3>> cases = {
        {"a.ply", square, "this is not a PLY file"},
        {"a.ply", "ply\nformat ascii 1.0\n", "no 'end_header'"},
        {"a.ply", plyHeader("ascii", "property real x\n"), "a.ply:4:1: error: 'real' is not"},
        {"a.ply", plyHeader("ascii", "property int x\n") + plySquare, "needs the properties x, y"},
        {"a.ply", header + plySquare + "3 0 1 4", "a.ply:14:1: error: there is no vertex 4"},
        {"a.ply", header + plySquare + "4 0 1 2\n3", "a.ply:14:1: error: this face has too few"},
        {"a.ply", header + plySquare + "-1 0", "cannot have -1 values"},
        {"a.ply", header + "0 zero 0\n" + plySquare, "a.ply:10:1: error: expected a number"},
        {"a.ply", header + plySquare + "\n\n", "cut short, within the element 'face'"},
        {"a.stl", "", "this is not an STL file"},
        {"a.stl", stlFile("solid", 3), "it declares 3 triangles and has 2"},
        {"a.stl", "solid\nfacet\nvertex 0 0\n", "a.stl:3:1: error: 'vertex' needs 3 numbers"},
        {"a.stl", "solid\nfacet\nvertex 0 0 0\n", "it ends within a facet"},
        {"a.stl", "solid\nendsolid\n", "no triangles"},
    };
    for (const auto& c : cases)
        EXPECT_TRUE(contains(errorOf([&] { load(c[0], c[1]); }), c[2]));
}

TEST_F(Import, AHugeFileIsRefusedByItsHeader) {
    const std::string stl = folder.write("a.stl", stlFile("", 70'000'000));
    const std::string ply = folder.write(
        "a.ply", replaced(plyHeader("binary_little_endian", plyXyz), "x 4", "x 290000000"));
    for (const std::string& path : {stl, ply}) {
        std::filesystem::resize_file(path, 84 + 50 * 70'000'000ULL); // Sparse, so it takes no room.
        LoadLog log;
        EXPECT_TRUE(contains(errorOf([&] { loadModel(path, {}, log); }), "the limit is"));
    }
}

} // namespace
} // namespace fxlab::test
