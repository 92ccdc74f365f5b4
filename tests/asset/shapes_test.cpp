#include "model_checks.hpp"

#include "asset/baked_model.hpp"
#include "asset/shapes.hpp"

#include <numbers>

// Shapes, and the baked models that are made from them here.
namespace fxlab::test {
namespace {

constexpr double pi = std::numbers::pi;

TEST(Shapes, HaveTheAreaAndVolumeOfTheirFormulas) {
    struct Case {
        const char* name;
        Model model;
        double area, volume;
        Vec3 size;
    };
    const std::vector<Case> cases = {
        {"grid", makeGrid({4, 6}, 3, 2), 24, 0, {4, 0, 6}},
        {"quad", makeQuad({4, 6}), 24, 0, {4, 6, 0}},
        {"cube", makeCube({1, 2, 3}), 22, 6, {1, 2, 3}},
        {"strip cube", makeCube({1, 2, 3}, true), 22, 6, {1, 2, 3}},
        {"sphere", makeSphere(2, 64, 32), 16 * pi, 32 * pi / 3, {4, 4, 4}},
        {"prism", makePrism(1, 1, 3, 4), 4 + 12 * std::sqrt(2), 6, {2, 3, 2}},
        {"pyramid", makePrism(1, 0, 1, 4), 2 + 2 * std::sqrt(3), 2.0 / 3, {2, 1, 2}},
        {"cone", makePrism(3, 0, 4, 64, true), 24 * pi, 12 * pi, {6, 4, 6}},
        {"torus", makeTorus(3, 1, 64, 64), 12 * pi * pi, 6 * pi * pi, {8, 2, 8}},
    };
    for (const Case& c : cases) {
        SCOPED_TRACE(c.name);
        const auto [area, volume] = areaAndVolume(c.model);
        EXPECT_NEAR(area, c.area, c.area / 200);
        EXPECT_NEAR(volume, c.volume, c.volume / 200);
        EXPECT_TRUE(near(c.model.bounds.max, c.size / 2.0F));
        EXPECT_TRUE(near(c.model.bounds.min, c.size / -2.0F));
        expectConventions(c.model);
    }
}

TEST(Shapes, FollowTheirDescriptions) {
    const Model grid = makeGrid({4, 6}, 1, 1, {{0, 1, 2, 3}});
    const std::array<Vec3, 4> patch = {Vec3(-2, 0, 3), {2, 0, 3}, {-2, 0, -3}, {2, 0, -3}};
    ASSERT_EQ(grid.indexCount, 4U);
    for (uint32_t i = 0; i < 4; ++i) {
        EXPECT_EQ(streamOf<Vec3>(grid, "POSITION")[grid.indices()[i]], patch[i]);
        EXPECT_EQ(streamOf<Vec2>(grid, "TEXCOORD")[grid.indices()[i]], Vec2(i % 2, i / 2));
    }

    const Model prism = makePrism(1, 1, 1, 3);
    for (uint32_t i = 0; i < prism.vertexCount; ++i) {
        const Vec3 at = streamOf<Vec3>(prism, "POSITION")[i];
        const Vec4 color = at.x > 0.5F ? Vec4(1, 0, 0, 1) : Vec4(0, at.z > 0, at.z < 0, 1);
        EXPECT_TRUE(at.x == 0 || near(streamOf<Vec4>(prism, "COLOR")[i], color));
    }

    const Model pyramid = makePrism(1, 0, 1, 4);
    EXPECT_TRUE(near(streamOf<Vec3>(pyramid, "NORMAL")[0], glm::normalize(Vec3(1))));

    const Model points = makePoints({2, 4, 6}, 3, 1, 2);
    EXPECT_EQ(points.parts[0].kind, PartKind::Points);
    EXPECT_EQ(points.indexCount, 6U);
    EXPECT_EQ(points.bounds, (Bounds{{-1, 0, -3}, {1, 0, 3}}));
}

TEST(Shapes, WrittenMeshKeepsItsStreamsAndGainsAFrame) {
    const std::vector<WrittenStream> streams = {{"POSITION", 0, 2, {0, 1, 1, 1, 0, 0}},
                                                {"TEXCOORD", 0, 2, {1, 0, 0, 0, 1, 1}},
                                                {"SIZE", 3, 1, {7, 8, 9}}};
    const Model model = makeWrittenMesh(streams, {}, PartKind::Triangles);
    EXPECT_EQ(streamOf<Vec2>(model, "POSITION")[1], Vec2(1, 1));
    EXPECT_EQ(model.floatsOf(*model.findStream("SIZE", 3))[2], 9);
    EXPECT_EQ(model.indices()[2], 2U);
    EXPECT_EQ(streamOf<Vec3>(model, "NORMAL")[0], Vec3(0, 0, -1));
    EXPECT_EQ(streamOf<Vec4>(model, "TANGENT")[0], Vec4(-1, 0, 0, -1));
    EXPECT_EQ(streamOf<Vec3>(model, "BINORMAL")[0], Vec3(0, -1, 0));
    EXPECT_EQ(makeWrittenMesh(streams, {}, PartKind::Points).streams.size(), 3U);
}

/// What data/version1.fxm holds, with every setting of a material off its default.
Model sampleModel() {
    Model model = makeQuad({2, 4});
    model.images = {paint(2, 1, [](uint32_t x, uint32_t) { return Texel{uint8_t(x), 2, 3, 4}; })};
    model.images[0].srgb = true;
    const SamplerState sampler{.minify = Filter::Point,
                               .address = {Address::Mirror, Address::Clamp, Address::Wrap},
                               .maxLod = 0.25F};
    model.materials = {{"sample",
                        {1, 2, 3, 4},
                        {5, 6, 7},
                        {8, 9, 10},
                        11,
                        12,
                        13,
                        AlphaMode::Cutout,
                        14,
                        true,
                        false,
                        true}};
    model.materials[0].maps[4] = MaterialMap{0, 0, {1, 2, 3}, {4, 5, 6}, sampler};
    return model;
}

void expectSample(const Model& model) {
    EXPECT_EQ(model.bounds, (Bounds{{-1, -2, 0}, {1, 2, 0}}));
    EXPECT_EQ(areaAndVolume(model).first, 8);
    expectConventions(model);
    ASSERT_TRUE(model.parts.size() == 1 && model.clusters.size() == 1 && model.images.size() == 1);
    EXPECT_EQ(model.parts[0].kind, PartKind::Triangles);
    EXPECT_EQ(model.clusters[0].bounds, model.bounds);
    EXPECT_TRUE(model.images[0].srgb);
    EXPECT_TRUE(near(model.images[0].texel(1, 0) * 255.0F, {1, 2, 3, 4}));

    const auto settingsOf = [](const ModelMaterial& m) {
        const MaterialMap map = m.maps[4].value_or(MaterialMap());
        return std::tuple(m.name, m.diffuse, m.specular, m.emissive, m.metallic, m.roughness,
                          m.normalScale, m.alphaMode, m.alphaCutoff, m.twoSided, m.unlit,
                          m.vertexColors, map.uvRowU, map.uvRowV, map.sampler);
    };
    EXPECT_TRUE(settingsOf(model.materials.at(0)) == settingsOf(sampleModel().materials[0]));
}

std::string bake(const Model& model) {
    const TempFolder folder;
    saveBakedModel(folder / "a.fxm", model);
    return folder.read("a.fxm");
}

std::string errorIn(std::string_view file) {
    return errorOf([&] { openBakedModel(blobOf(file), wholeFile("a.fxm")); });
}

TEST(BakedModel, HoldsTheModel) {
    expectSample(openBakedModel(blobOf(bake(sampleModel())), {}));
}

// Never write this file again: it stands for those that users have.
TEST(BakedModel, VersionOneOpens) {
    LoadLog log;
    const std::string path = projectPath("tests/asset/data/version1.fxm");
    expectSample(loadModel(path, {}, log));
    EXPECT_TRUE(loadModel(path, {.diffuseMapsOnly = true}, log).images.empty());
}

TEST(BakedModel, AnyChangeOfAByteOrTheLengthIsAnError) {
    const std::string file = bake(sampleModel());
    for (size_t at = 0; at < file.size(); ++at) {
        std::string changed = file;
        changed[at] ^= 1;
        ASSERT_TRUE(contains(errorIn(changed), "a.fxm: error: ")) << at;
        ASSERT_TRUE(contains(errorIn(file.substr(0, at)), at < 8 ? "not a baked" : "cut short"));
    }
    EXPECT_TRUE(contains(errorIn(file + '\0'), "damaged"));
    EXPECT_TRUE(contains(errorIn(file.substr(0, 8) + '\2' + file.substr(9)), "has version 2"));

    std::string large = bake(makeGrid({1, 1}, 300, 300)); // Of several checksum blocks.
    EXPECT_EQ(errorIn(large), "no error");
    large[large.size() / 2] ^= 1;
    EXPECT_TRUE(contains(errorIn(large), "checksum"));
}

TEST(BakedModel, RangesAreCheckedBehindARightChecksum) {
    const std::vector<std::pair<void (*)(Model&), const char*>> cases = {
        {[](Model& m) { m.vertexCount = 3; }, "an index names no vertex"},
        {[](Model& m) { m.vertexCount = 40'000'000; }, "the limit is"},
        {[](Model& m) { m.streams[1].offset = ~15ULL; }, "stream is out of range"},
        {[](Model& m) { m.streams[0].semantic = "PLACE"; }, "no positions"},
        {[](Model& m) { m.indexOffset += 4; }, "indices are out of range"},
        {[](Model& m) { m.parts[0].material = 1; }, "names no material"},
        {[](Model& m) { m.parts[0].clusterCount = 2; }, "part is out of range"},
        {[](Model& m) { m.parts[0].kind = PartKind(3); }, "unknown value"},
        {[](Model& m) { m.clusters[0].indexCount = 9; }, "do not cover"},
        {[](Model& m) { m.clusters[0].coneCutoff = NAN; }, "not finite"},
        {[](Model& m) { m.materials[0].maps[0] = MaterialMap{1}; }, "map is out of range"},
        {[](Model& m) {
             m.materials[0].maps[0] = MaterialMap{0, 1};
         },
         "map is out of range"},
        {[](Model& m) { m.images[0].levels = 2; }, "wrong size"},
        {[](Model& m) { m.images[0].levels = 40; }, "mip levels"},
        {[](Model& m) { m.images[0].format = Format::Depth32F; }, "not one for a map"},
    };
    for (const auto& [change, reason] : cases) {
        Model model = sampleModel();
        change(model);
        EXPECT_TRUE(contains(errorIn(bake(model)), reason));
    }
}

TEST(BakedModel, RandomDamageBehindARightChecksumLeavesIndicesInRange) {
    std::mt19937 random(5);
    const std::string intact = bake(sampleModel()).substr(bakedHeaderSize);
    int opened = 0;
    for (int i = 0; i < 5000; ++i) {
        const std::string body = damaged(intact, random);
        const std::string header(textOf(bakedHeaderFor(std::array{bytesOf(body)})));
        errorOf([&] {
            const Model model = openBakedModel(blobOf(header + body), {});
            for (const Cluster& cluster : model.clusters)
                for (uint32_t k = 0; k < cluster.indexCount; ++k)
                    ASSERT_LT(model.indices()[cluster.firstIndex + k], model.vertexCount);
            ++opened;
        });
    }
    EXPECT_TRUE(opened > 500 && opened < 4500) << opened;
}

} // namespace
} // namespace fxlab::test
