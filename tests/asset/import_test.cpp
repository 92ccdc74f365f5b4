#include "import_fixture.hpp"

#include "asset/import/child_process.hpp"
#include "base/file.hpp"

#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <csignal>
#include <numbers>
#include <thread>

namespace fxlab::test {
namespace {

using namespace std::string_literals;

TEST_F(Import, ObjReadsTheSameHoweverItIsSpelled) {
    for (const std::string& text : {
             square,
             "\xEF\xBB\xBF" + square,
             utf16(square),
             replaced(square, "\n", "\r\n"),
             replaced(square, "\n", "\r"),
             replaced(square, "\n", " # caf\xE9\n  "),
             replaced(square, " ", "\t "),
             replaced(square, " 1\n", " 1,0\n"),
             replaced(square, " 1\n", " +.1e1\n"),
             replaced(square, " 3/3", " \\\n3/3"),
             replaced(square, "2/2", "2/2/0"),
             squareVertices + "g a\ns 1\nf -4/-4 -3/-3 -2/-2\no b\nf -4/-4 -2/-2 -1/-1",
             squareVertices + "vn 0 0 5\nf 1/1/1 2/2/1 3/3/1 4/4/1\n",
         }) {
        SCOPED_TRACE(text);
        expectSquare(load("ä b.OBJ", text));
        EXPECT_EQ(warnings, "");
    }
}

TEST_F(Import, MicrosoftsSpellingOfNanIsNoComment) {
    const Model model = load("a.obj", "v 0 0 0\nv 1 0 0#a\nv 0 1. 0.#b\nv 1.#INF 0 0\nvn -1.#IND00 "
                                      "1.#QNAN0 0 # c\nf 1//1 2//1 3//1\nf 1//1 2//1 4//1");
    EXPECT_EQ(model.indexCount, 3U);
    EXPECT_EQ(model.bounds.max, Vec3(1, 1, 0));
}

TEST_F(Import, NumbersDoNotFollowTheLocale) {
    if (!std::setlocale(LC_ALL, "de_DE.UTF-8"))
        GTEST_SKIP() << "needs the locale de_DE.UTF-8";
    const Model mtl = loadMtl("Kd 0.5 0.25 1");
    const Model obj = load("b.obj", "v 0.5 0 0\nv 0 1.5 0\nv 0 0 0\nf 1 2 3");
    const Model json = load("a.gltf", gltf(R"({"mesh":0,"scale":[0.5,1,1]})"));
    std::setlocale(LC_ALL, "C");
    EXPECT_EQ(mtl.materials[0].diffuse, Vec4(0.5F, 0.25F, 1, 1));
    EXPECT_EQ(obj.bounds.max, Vec3(0.5F, 1.5F, 0));
    EXPECT_EQ(json.bounds.max.x, 0.5F);
}

TEST_F(Import, OtherFormatsGiveTheSameSquare) {
    const std::string ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\n"
                            "property float y\nproperty float z\nelement face 1\n"
                            "property list uchar int vertex_indices\nend_header\n"
                            "0 0 1\n1 0 1\n1 1 1\n0 1 1\n4 0 1 2 3\n";
    const std::string facet = "facet normal 0 0 0\nouter loop\nvertex 0 0 1\n";
    const std::string stl = "solid s\n" + facet +
                            "vertex 1 0 1\nvertex 1 1 1\nendloop\nendfacet\n" + facet +
                            "vertex 1 1 1\nvertex 0 1 1\nendloop\nendfacet\nendsolid s\n";
    for (const auto& [name, text] : {std::pair("a.ply", ply), {"a.stl", stl}}) {
        for (const std::string& spelled : {text, utf16(text), replaced(text, "\n", "\r\n")}) {
            const Model model = load(name, spelled);
            expectSquare(model, false);
            EXPECT_TRUE(model.materials[0].twoSided);
        }
    }
    expectSquare(load("a.gltf", gltf()));
    expectSquare(load("a.gltf", utf16(gltf())));

    // Z up, with -Y as its front.
    expectSquare(load("a.fbx", R"(; FBX 7.4.0 project file
FBXHeaderExtension: {
    FBXVersion: 7400
}
GlobalSettings: {
    Properties70: {
        P: "UpAxis", "int", "Integer", "",2
        P: "FrontAxis", "int", "Integer", "",1
        P: "FrontAxisSign", "int", "Integer", "",-1
    }
}
Objects: {
    Geometry: 1, "Geometry::", "Mesh" {
        Vertices: *12 {
            a: 0,-1,0,1,-1,0,1,-1,1,0,-1,1
        }
        PolygonVertexIndex: *4 {
            a: 0,1,2,-4
        }
    }
    Model: 2, "Model::square", "Mesh" {
    }
}
Connections: {
    C: "OO",2,0
    C: "OO",1,2
}
)"),
                 false);
}

TEST_F(Import, ConcavePolygonsAndTrianglesWithoutArea) {
    const Model ell =
        load("a.obj", "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\n"
                      "v 1 0 0\nv nan 0 0\nf 1 2 3 4 5 6\nf 5 7 6\nf 1 1 1\nf 1 2 8\n");
    EXPECT_EQ(ell.indexCount, 3U * (4 + 2));
    EXPECT_EQ(areaAndVolume(ell).first, 3);
    expectConventions(ell);
}

TEST_F(Import, GeneratedNormalsAreSmoothUpToACrease) {
    for (const float degrees : {30.0F, 90.0F}) {
        const float angle = degrees * std::numbers::pi_v<float> / 180;
        const Model roof =
            load("a.obj", fmt::format("v 0 0 0\nv 0 1 0\nv -1 0 0\nv {} 0 {}\nf 1 2 3\nf 2 1 4\n",
                                      std::cos(angle), -std::sin(angle)));
        ASSERT_EQ(roof.vertexCount, degrees < 50 ? 4U : 6U);
        for (uint32_t i = 0; degrees < 50 && i < 4; ++i)
            EXPECT_TRUE(streamOf<Vec3>(roof, "POSITION")[i].x != 0 ||
                        near(streamOf<Vec3>(roof, "NORMAL")[i],
                             {std::sin(angle / 2), 0, -std::cos(angle / 2)}));
    }
}

TEST_F(Import, MirroredTextureGetsItsOwnTangents) {
    const Model model = load("a.obj", square + "v 2 0 1\nv 2 1 1\nf 2/2 5/1 6/4 3/3\n");
    EXPECT_EQ(model.vertexCount, 8U);
    expectConventions(model);
}

TEST_F(Import, PointsLinesAndVertexColors) {
    const Model mixed = load("a.obj", square + "l 1 2 3\np 4\n");
    ASSERT_EQ(mixed.parts.size(), 3U);
    for (const Part& part : mixed.parts) {
        EXPECT_EQ(part.indexCount, (std::array{1U, 4U, 6U}[static_cast<size_t>(part.kind)]));
        EXPECT_EQ(mixed.materials[part.material].unlit, part.kind != PartKind::Triangles);
    }
    const Model cloud = load("a.obj", "v 0 0 0 1 0.5 0\nv 1 2 3 1 0.5 0\n");
    EXPECT_TRUE(cloud.parts[0].kind == PartKind::Points && cloud.indexCount == 2);
    EXPECT_TRUE(cloud.materials[0].vertexColors && cloud.materials[0].diffuse == Vec4(1));
    EXPECT_TRUE(near(streamOf<Vec4>(cloud, "COLOR")[0], {1, 0.21404F, 0, 1}));
    const Model linear = load("a.gltf", gltf(R"({"mesh":0})", "{}", R"("COLOR_0":1,)"));
    EXPECT_EQ(streamOf<Vec4>(linear, "COLOR")[0], Vec4(0, 0, 1, 1));
}

TEST_F(Import, ClustersCoverTheirPartAndTheirConesHold) {
    constexpr int side = 60;
    std::string text;
    for (int i = 0; i < side * side; ++i) {
        const int row = i / side;
        text += fmt::format("v {} {} {}\n", i % side, row, 4 * std::sin(0.2 * row));
        if (i % side > 0 && row > 0)
            text += fmt::format("f {} {} {} {}\n", i - side, i - side + 1, i + 1, i);
    }
    const Model model = load("a.obj", text);
    const auto positions = streamOf<Vec3>(model, "POSITION");
    std::mt19937 random(6);
    uint32_t next = 0;
    uint32_t newest = 0;
    int culled = 0;
    for (const Cluster& cluster : model.clusters) {
        EXPECT_EQ(cluster.firstIndex, next);
        EXPECT_LT(cluster.bounds.radius(), 12);
        next += cluster.indexCount;
        Bounds bounds;
        for (uint32_t i = cluster.firstIndex; i < next; ++i) {
            bounds.add(positions[model.indices()[i]]);
            ASSERT_LE(model.indices()[i], newest + 1) << "vertices are in the order of use";
            newest = std::max(newest, model.indices()[i]);
        }
        EXPECT_EQ(cluster.bounds, bounds);
        for (int attempt = 0; attempt < 50; ++attempt) {
            const Vec3 eye = Vec3(random() % 200, random() % 200, random() % 200) - 100.0F;
            const Vec3 view = bounds.center() - eye;
            if (glm::dot(view, cluster.coneAxis) <
                cluster.coneCutoff * glm::length(view) + bounds.radius())
                continue;
            ++culled;
            for (const uint32_t* at = &model.indices()[cluster.firstIndex];
                 at < model.indices().data() + next; at += 3)
                ASSERT_GE(glm::dot(areaVector(positions, at), positions[*at] - eye), 0);
        }
    }
    EXPECT_EQ(next, 6U * (side - 1) * (side - 1));
    EXPECT_EQ(model.vertexCount, uint32_t{side * side});
    EXPECT_GT(culled, 100);
}

TEST_F(Import, MtlValues) {
    const ModelMaterial m =
        loadMtl("Kd 0,5 0.25 1\n ks .5\nKe 1 2 3\nNs 30\nTr 0.25\nPm x").materials[0];
    EXPECT_EQ(m.diffuse, Vec4(0.5F, 0.25F, 1, 0.75F));
    EXPECT_EQ(m.specular, Vec3(0.5F));
    EXPECT_EQ(m.emissive, Vec3(1, 2, 3));
    EXPECT_FLOAT_EQ(m.roughness, 0.5F);
    EXPECT_TRUE(m.alphaMode == AlphaMode::Blend && m.twoSided);
    EXPECT_TRUE(contains(warnings, "a.mtl:7:1: warning: expected a number after 'Pm'"));

    writePng("a.png", solidImage(Vec4(1)));
    const Model model = loadMtl("Kd 0 0 0\nmap_Kd -s 2 3 -o 0.5 0.25 0 -clamp on a.png");
    EXPECT_EQ(model.materials[0].diffuse, Vec4(1));
    EXPECT_EQ(mapOf(model, MapKind::Diffuse).uvRowU, Vec3(2, 0, 0.5F));
    // The file's v = 0 is our 1, and goes to its 0.25, which is our 0.75.
    EXPECT_EQ(mapOf(model, MapKind::Diffuse).uvRowV, Vec3(0, 3, 0.75F - 3));
    EXPECT_EQ(mapOf(model, MapKind::Diffuse).sampler.address[1], Address::Clamp);
}

TEST_F(Import, FindsTexturesAsWindowsNamesThem) {
    writePng("maps/chécker 01.png", solidImage({0, 1, 0, 1}));
    writePng("beside.png", solidImage({0, 1, 0, 1}));
    for (const char* name : {"maps/chécker 01.png", "MAPS\\ch\351cker 01.PNG\r",
                             "\"./maps/chécker 01.png\"", "C:\\Users\\a b\\Maps\\chécker 01.png",
                             "D:\\art\\Beside.png", "-bm 1 /home/a/beside.png # green"}) {
        const Image image = imageOf(loadMtl("map_Kd "s + name), MapKind::Diffuse);
        EXPECT_TRUE(image.srgb && image.texel(0, 0) == Vec4(0, 1, 0, 1)) << name << warnings;
    }
    EXPECT_EQ(files, (std::vector{folder / "a.mtl", folder / "a.obj", folder / "beside.png"}));

    folder.write("My Colors.mtl", utf16("newmtl dark red\r\nKd 0.5 0 0\r\n"));
    const Model model = load("b.obj", "usemtl dark red\n" + square + "mtllib .\\my colors.MTL\n");
    EXPECT_EQ(model.materials[0].diffuse, Vec4(0.5F, 0, 0, 1));
}

TEST_F(Import, MissingFilesAreWarningsWithStandIns) {
    expectSquare(load("b.obj", "\nmtllib gone.mtl\nusemtl m\n" + square));
    EXPECT_TRUE(contains(warnings, "b.obj:2:1: warning: cannot find the material file 'gone.mtl'"));
    EXPECT_EQ(std::count(files.begin(), files.end(), folder / "gone.mtl"), 1);

    folder.write("bad.png", "\x89PNG");
    const Model model = loadMtl("map_Kd gone.png\nmap_Ke bad.png\n");
    EXPECT_TRUE(contains(warnings, "a.mtl:2:1: warning: cannot find the texture 'gone.png'"));
    EXPECT_TRUE(contains(warnings, "a.mtl:3:1: warning: cannot use the texture 'bad.png'"));
    EXPECT_EQ(imageOf(model, MapKind::Diffuse).texel(0, 0), Vec4(1, 0, 1, 1));
    EXPECT_EQ(model.images.size(), 1U);
    EXPECT_EQ(model.materials[0].emissive, Vec3(0));

    loadMtl("map_Ks gone.png\n", {.diffuseMapsOnly = true});
    EXPECT_EQ(warnings, "");
}

TEST_F(Import, OpacityMapsGoIntoTheDiffuseAlpha) {
    const auto halves = [](Texel left, Texel right) {
        return paint(4, 4, [=](uint32_t x, uint32_t) { return x < 2 ? left : right; });
    };
    writePng("red.png", solidImage({1, 0, 0, 1}));
    writePng("mask.png", halves({0, 0, 0, 255}, {255, 255, 255, 255}));
    writePng("leaf.png", halves({0, 0, 0, 0}, {255, 0, 0, 255}));
    writePng("glass.png", halves({255, 0, 0, 51}, {255, 0, 0, 102}));
    const std::vector<std::tuple<const char*, AlphaMode, Vec4>> cases = {
        {"map_d mask.png\nmap_Kd red.png", AlphaMode::Cutout, {1, 0, 0, 0}},
        {"map_Kd red.png\nmap_d leaf.png", AlphaMode::Cutout, {1, 0, 0, 0}},
        {"map_d mask.png", AlphaMode::Cutout, {1, 1, 1, 0}},
        {"map_Kd leaf.png", AlphaMode::Cutout, {1, 0, 0, 0}},
        {"map_Kd glass.png\nmap_d glass.png", AlphaMode::Blend, {1, 0, 0, 0.2F}},
        {"map_Kd glass.png", AlphaMode::Opaque, {1, 0, 0, 0.2F}},
        {"map_Kd red.png\nmap_d red.png", AlphaMode::Opaque, {1, 0, 0, 1}},
    };
    for (const auto& [statements, mode, texel] : cases) {
        const Model model = loadMtl(statements);
        EXPECT_EQ(model.materials[0].alphaMode, mode) << statements;
        EXPECT_TRUE(near(imageOf(model, MapKind::Diffuse).texel(0, 0), texel)) << statements;
    }
}

TEST_F(Import, BumpMapsHoldNormalsOrHeights) {
    writePng("normals.png", solidImage({0.8F, 0.4F, 0.8F, 1}));
    const Model model = loadMtl("map_bump -bm 0.5 normals.png");
    EXPECT_TRUE(near(imageOf(model, MapKind::Normal).texel(0, 0), {0.8F, 0.4F, 0.8F, 1}));
    EXPECT_FALSE(imageOf(model, MapKind::Normal).srgb);
    EXPECT_EQ(model.materials[0].normalScale, 0.5F);

    // It rises to the right and downwards by a fifth of the range a texel, which is a slope of 0.2.
    writePng("heights.png", paint(100, 3, [](uint32_t x, uint32_t y) {
                 const auto height = static_cast<uint8_t>(51 * (x % 3 + y));
                 return Texel{height, height, height, 255};
             }));
    EXPECT_TRUE(near(Vec3(imageOf(loadMtl("bump heights.png"), MapKind::Normal).texel(1, 1)),
                     glm::normalize(Vec3(-0.2F, 0.2F, 1)) * 0.5F + 0.5F, 0.004F));
}

TEST_F(Import, GltfNodesTransformFramesAndWinding) {
    const std::vector<std::tuple<const char*, Bounds, Vec3>> cases = {
        {R"({"mesh":0,"scale":[-2,1,1]})", {{-2, 0, -1}, {0, 1, -1}}, {0, 0, -1}},
        {R"({"mesh":0,"scale":[1,1,-1]})", {{0, 0, 1}, {1, 1, 1}}, {0, 0, 1}},
        {R"({"mesh":0,"scale":[1,1,0]})", {{0, 0, 0}, {1, 1, 0}}, {0, 0, -1}},
        {R"({"children":[1],"translation":[0,5,0]},{"mesh":0,"rotation":[0.5,0.5,0.5,0.5]})",
         {{1, 5, -1}, {1, 6, 0}},
         {1, 0, 0}},
    };
    for (const auto& [nodes, bounds, normal] : cases) {
        SCOPED_TRACE(nodes);
        const Model model = load("a.gltf", gltf(nodes));
        EXPECT_TRUE(near(model.bounds.min, bounds.min) && near(model.bounds.max, bounds.max));
        EXPECT_TRUE(near(streamOf<Vec3>(model, "NORMAL")[0], normal));
        expectConventions(model);
    }
    // A skinned mesh follows its joint, here bound at z = 1, and not its own node.
    const Model skinned = load("a.gltf", gltf(R"({"children":[1,2]},{"translation":[3,0,0]},
                               {"mesh":0,"skin":0,"scale":[9,9,9]}],
                               "skins":[{"joints":[1],"inverseBindMatrices":6})",
                                              "{}", R"("WEIGHTS_0":4,"JOINTS_0":5,)"));
    EXPECT_EQ(skinned.bounds, (Bounds{{3, 0, 0}, {4, 1, 0}}));
}

TEST_F(Import, GltfTangentsAreRespected) {
    // The file's bitangent, towards green, is cross(+Z, +Y) * -1 = +X. Ours points the other way.
    const Model model = load("a.gltf", gltf(R"({"mesh":0})", "{}", R"("TANGENT":3,)"));
    EXPECT_EQ(Vec3(streamOf<Vec4>(model, "TANGENT")[0]), Vec3(0, 1, 0));
    EXPECT_EQ(streamOf<Vec3>(model, "BINORMAL")[0], Vec3(-1, 0, 0));
}

TEST_F(Import, GltfMaterials) {
    writePng("a.png", solidImage(Vec4(1)));
    const Model model = load("a.gltf", gltf(R"({"mesh":0})", R"({
        "name":"all","alphaMode":"MASK","alphaCutoff":0.25,"doubleSided":true,
        "emissiveFactor":[1,0.5,0],"normalTexture":{"index":0,"scale":2,"texCoord":1},
        "pbrMetallicRoughness":{"baseColorFactor":[0.5,1,1,0.75],"roughnessFactor":0.5,
          "baseColorTexture":{"index":0,"extensions":{"KHR_texture_transform":
            {"offset":[5,7],"rotation":1.5707963,"scale":[2,3]}}}},
        "extensions":{"KHR_materials_unlit":{},
          "KHR_materials_emissive_strength":{"emissiveStrength":4},
          "KHR_materials_specular":{"specularFactor":0.5,"specularColorFactor":[1,0,2],
            "specularColorTexture":{"index":1}}}})"));
    const ModelMaterial& m = model.materials.at(0);
    EXPECT_TRUE(m.name == "all" && m.alphaMode == AlphaMode::Cutout && m.twoSided && m.unlit);
    EXPECT_EQ(Vec4(m.alphaCutoff, m.normalScale, m.metallic, m.roughness), Vec4(0.25F, 2, 1, 0.5F));
    EXPECT_EQ(m.diffuse, Vec4(0.5F, 1, 1, 0.75F));
    EXPECT_EQ(m.emissive, Vec3(4, 2, 0));
    EXPECT_EQ(m.specular, Vec3(0.5F, 0, 1));

    // Scaled first; then a quarter turn takes +u to -v, which is counter-clockwise.
    const MaterialMap diffuse = mapOf(model, MapKind::Diffuse);
    EXPECT_TRUE(near(diffuse.uvRowU, {0, 3, 5}) && near(diffuse.uvRowV, {-2, 0, 7}));
    EXPECT_TRUE(diffuse.sampler == (SamplerState{.magnify = Filter::Point,
                                                 .mip = Filter::Point,
                                                 .address = {Address::Mirror, Address::Clamp},
                                                 .maxLod = 0.25F}));
    EXPECT_EQ(mapOf(model, MapKind::Normal).uvSet, 0U) << "the mesh has no second set";
    EXPECT_FALSE(imageOf(model, MapKind::Normal).srgb);
    EXPECT_TRUE(imageOf(model, MapKind::Specular).srgb);
    EXPECT_TRUE(near(imageOf(model, MapKind::Specular).texel(0, 0), {1, 0.2F, 0, 1}));
    EXPECT_FALSE(load("a.gltf", gltf()).materials[0].twoSided);
}

TEST_F(Import, MistakesAreLocatedErrors) {
    const std::string good = gltf();
    const std::vector<std::array<std::string, 3>> cases = {
        {"a.obj", "", "a.obj: error: the file has no vertices"},
        {"a.obj", square + "f 1 2 9", "a.obj:10:1: error: there is no vertex 9"},
        {"a.obj", square + "f 1 2 -5", "a.obj:10:1: error: there is no vertex -5"},
        {"a.obj", square + "f 1/1 2/2 3/7", "a.obj:10:1: error: there is no texture coordinate 7"},
        {"a.obj", square + "f 1 2 x", "a.obj:10:1: error: expected indices"},
        {"a.obj", "\nv 1 two 3", "a.obj:2:1: error: expected a number, not 'two'"},
        {"a.obj", "v 1 2", "a.obj:1:1: error: 'v' needs 3 numbers"},
        {"a.gltf", "{\n \"a\": }", "a.gltf:2:7: error: this is not valid JSON"},
        {"a.gltf", std::string(9999, '[') + std::string(9999, ']'), "nested too deeply"},
        {"a.gltf", replaced(good, "2.0", "1.0"), "not glTF 2.0"},
        {"a.gltf", replaced(good, "a%20b", "c"), "cannot find the model's buffer 'c.bin'"},
        {"a.gltf", replaced(good, ":320", ":999"), "a buffer is cut short"},
        {"a.gltf", replaced(good, "\"count\":4", "\"count\":1e9"), "the limit is 32000000"},
        {"a.gltf", replaced(good, "\"material\":1", "\"material\":2"), "no item 2 in 'materials'"},
        {"a.gltf", R"({"extensionsRequired":["EXT_new_geometry"],)" + good.substr(1),
         "needs the glTF extension EXT_new_geometry"},
        {"a.glb", "glTF" + packed<uint32_t>({2, 99, 70, 0}), "cut short"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 2000000000\nend_header\n", "the limit is"},
        {"a.ply", "ply\nformat ascii 1.0\nelement vertex 2000\nend_header\n", "cut short"},
        {"a.fbx", "Vertices: *60000000 {}\nVertices: *60000000 {}", "has 40000000 vertices"},
        {"a.fbx", "Kaydara FBX Binary  \0\x08Verticesd"s + packed<uint32_t>({120'000'000}),
         "has 40000000 vertices"},
        {"a.fbx",
         "Kaydara FBX Binary  \0\x12PolygonVertexIndexi"s + packed<uint32_t>({200'000'000}),
         "has 200000000 indices"},
        {"a.dae", "<triangles material='m' count='40000000'/><polylist count=\"30000000\"/>",
         "has 210000000 indices"},
        {"a.fbx", "text", "a.fbx: error: cannot import the model"},
        {"a.3ds", "", "not in a model format that fxlab reads"},
    };
    for (const auto& c : cases)
        EXPECT_TRUE(contains(errorOf([&] { load(c[0], c[1]); }), c[2]));
}

TEST(ChildProcess, TurnsCrashesAndHangsIntoErrors) {
    const auto outcomeOf = [](void (*work)(), int seconds) {
        ChildProcess child(
            [&](const ChildProcess::Send& send) {
                send(std::array{bytesOf("first "), bytesOf("message")});
                work();
            },
            std::chrono::seconds(seconds), wholeFile("a.fbx"));
        return errorOf([&] {
            EXPECT_EQ(textOf(child.receive().bytes()), "first message");
            child.receive();
        });
    };
    EXPECT_TRUE(contains(outcomeOf([] { std::raise(SIGSEGV); }, 60), "crashed with signal 11"));
    EXPECT_TRUE(contains(outcomeOf([] { fail({}, "no"); }, 60), "a.fbx: error: no"));
    EXPECT_TRUE(contains(outcomeOf([] { ::pause(); }, 1), "did not finish in 1 s"));
}

TEST(ChildProcess, StartsWhileAnotherThreadHoldsALockOfTheRuntime) {
    // Each new locale takes the lock that guards the global one, unless that is the classic one.
    const std::locale before = std::locale::global({std::locale(), new std::numpunct<char>()});
    std::jthread other([](const std::stop_token& stop) {
        while (!stop.stop_requested())
            std::locale();
    });
    for (int i = 0; i < 20; ++i) {
        ChildProcess child(
            [](const ChildProcess::Send& send) { send(std::array{bytesOf(std::locale().name())}); },
            std::chrono::seconds(10), {});
        EXPECT_EQ(errorOf([&] { child.receive(); }), "no error");
    }
    std::locale::global(before);
}

TEST_F(Import, AssimpTestModelsLoadAndBakeOrAreRefused) {
    const std::string models = "/usr/share/assimp/models";
    if (!isFolder(models))
        GTEST_SKIP() << "needs the package assimp-testmodels";
    int loaded = 0;
    for (const std::string& path : filesUnder(models)) {
        if (!isModelFile(path) || contains(path, "/invalid/") || contains(path, "/fuzzer"))
            continue;
        LoadLog log;
        Model model;
        const std::string error = errorOf([&] { model = loadModel(path, {}, log); });
        EXPECT_FALSE(contains(error, "the importer")) << error;
        if (model.parts.empty())
            continue;
        saveBakedModel(folder / "a.fxm", model);
        EXPECT_EQ(loadModel(folder / "a.fxm", {}, log).indexCount, model.indexCount) << path;
        ++loaded;
    }
    EXPECT_GE(loaded, 100);
}

TEST(SharedModels, KhronosSamplesLoadWithoutWarnings) {
    if (!isFolder(sharedPath("assets/gltf")))
        GTEST_SKIP() << "needs the Khronos sample models";
    for (const std::string& path : filesUnder(sharedPath("assets/gltf"))) {
        if (!isModelFile(path))
            continue;
        SCOPED_TRACE(path);
        LoadLog log;
        const Model model = loadModel(path, {}, log);
        EXPECT_TRUE(log.diagnostics().empty());
        if (contains(path, "NormalTangent") || contains(path, "Box"))
            expectConventions(model);
    }
}

TEST(SharedModels, SponzaIsTheSameFromGltfAndObj) {
    if (!isFolder(sharedPath("assets/sponza")))
        GTEST_SKIP() << "needs Sponza";
    LoadLog log;
    const Model gltf = loadModel(sharedPath("assets/sponza/sponza.gltf"), {}, log);
    const Model obj = loadModel(sharedPath("assets/sponza/sponza.obj"), {}, log);
    EXPECT_TRUE(log.diagnostics().empty());
    EXPECT_TRUE(gltf.indexCount == 3 * 262'267 && obj.indexCount == gltf.indexCount);
    EXPECT_TRUE(near(gltf.bounds.max, {17.988F, 14.288F, 11.825F}, 0.01F));
    EXPECT_TRUE(near(obj.bounds.max / 100.0F, gltf.bounds.max, 0.01F));
    ASSERT_EQ(obj.materials.size(), 25U);
    for (const ModelMaterial& a : gltf.materials) {
        const auto b = std::find_if(obj.materials.begin(), obj.materials.end(),
                                    [&](const ModelMaterial& m) { return m.name == a.name; });
        ASSERT_NE(b, obj.materials.end());
        EXPECT_TRUE(a.alphaMode == b->alphaMode && a.diffuse == b->diffuse) << a.name;
        for (size_t kind = 0; kind < mapKindCount; ++kind) {
            const auto texels = [&](const Model& model, const ModelMaterial& material) {
                const auto& map = material.maps[kind];
                return map ? textOf(model.images[map->image].data.bytes()) : "";
            };
            EXPECT_TRUE(texels(gltf, a) == texels(obj, *b)) << a.name;
        }
    }
}

} // namespace
} // namespace fxlab::test
