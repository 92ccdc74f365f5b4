#include "import_fixture.hpp"

#include "base/file.hpp"

#include <meshoptimizer.h>

namespace fxlab::test {
namespace {

using namespace std::string_literals;

/// Builds a file whose accessors each have a buffer view of their own.
class Gltf : public Import {
protected:
    /// Accessor 0 is the triangle (0, 0, 0), (1, 0, 0), (0, 1, 0).
    Gltf() { add(packed<float>({0, 0, 0, 1, 0, 0, 0, 1, 0}), 5126, "VEC3", 3); }

    /// `accessor` and `view` are further members, each with a comma after it.
    void add(const std::string& bytes, int type, const char* shape, int count,
             const std::string& accessor = "", const std::string& view = "") {
        const char* comma = data.empty() ? "" : ",";
        views += fmt::format(R"({}{{{}"buffer":0,"byteOffset":{},"byteLength":{}}})", comma, view,
                             data.size(), bytes.size());
        accessors +=
            fmt::format(R"({}{{{}"bufferView":{},"componentType":{},"type":"{}","count":{}}})",
                        comma, accessor, added++, type, shape, count);
        data += bytes;
    }

    /// The same for bytes that are compressed.
    void addCompressed(const std::string& bytes, int type, const char* shape, int count,
                       const std::string& how, const std::string& more = "") {
        add(bytes, type, shape, count, more,
            more + fmt::format(R"("extensions":{{"EXT_meshopt_compression":{{"buffer":0,)"
                               R"("byteOffset":{},"byteLength":{},"count":{},{}}}}},)",
                               data.size(), bytes.size(), count, how));
    }

    Model build(const std::string& primitive, const std::string& nodes = R"({"mesh":0})",
                const std::string& mesh = "", const std::string& root = "") {
        folder.write("a.bin", data);
        return load("a.gltf",
                    fmt::format(R"({{{}"asset":{{"version":"2.0"}},"nodes":[{}],)"
                                R"("meshes":[{{{}"primitives":[{{{}}}]}}],"accessors":[{}],)"
                                R"("bufferViews":[{}],"buffers":[{{"uri":"a.bin"}}]}})",
                                root, nodes, mesh, primitive, accessors, views));
    }

    const std::string triangle = R"("attributes":{"POSITION":0})";
    std::string data, views, accessors;
    int added = 0;
};

TEST_F(Gltf, QuantisedAttributes) {
    add(packed<int16_t>({-300, 0, 0, 0, 0, 0, 0, 0, 0, 200, 0, 0}), 5122, "VEC3", 3, "",
        R"("byteStride":8,)");
    add("\0\x80\0\0\0\x81\0\0\0\x80\0\0"s, 5120, "VEC3", 3, R"("normalized":true,)",
        R"("byteStride":4,)");
    add(packed<uint16_t>({7, 9, 7, 9, 7, 9}), 5123, "VEC2", 3);
    const Model model = build(R"("attributes":{"POSITION":1,"NORMAL":2,"TEXCOORD_0":3})",
                              R"({"mesh":0,"scale":[0.5,0.5,0.5]})", "",
                              R"("extensionsRequired":["KHR_mesh_quantization"],)");
    EXPECT_EQ(model.bounds, (Bounds{{-150, 0, 0}, {0, 100, 0}}));
    EXPECT_EQ(streamOf<Vec3>(model, "NORMAL")[0], Vec3(0, -1, 0));
    EXPECT_EQ(streamOf<Vec2>(model, "TEXCOORD")[0], Vec2(7, 9));
    EXPECT_EQ(warnings, "");
}

TEST_F(Gltf, MeshoptViewsAndFilters) {
    std::string buffer(1000, 0);
    auto* room = reinterpret_cast<uint8_t*>(buffer.data());
    const auto vertices = [&](const std::string& raw, size_t stride) {
        return buffer.substr(0, meshopt_encodeVertexBuffer(room, buffer.size(), raw.data(),
                                                           raw.size() / stride, stride));
    };
    // An exponent in the top byte: 2 * 2^-1 is 1.
    constexpr uint32_t one = 0xFF000002;
    addCompressed(
        vertices(packed<uint32_t>({0, 0, one, one, 0, one, one, one, one, 0, one, one}), 12), 5126,
        "VEC3", 4, R"("mode":"ATTRIBUTES","filter":"EXPONENTIAL","byteStride":12)");
    addCompressed(vertices(packed(std::vector<uint32_t>(4, 0x7F0000)), 4), 5120, "VEC3", 4,
                  R"("mode":"ATTRIBUTES","filter":"OCTAHEDRAL","byteStride":4)",
                  R"("normalized":true,"byteStride":4,)");
    const std::array<uint32_t, 6> indices = {0, 1, 2, 0, 2, 3};
    addCompressed(
        buffer.substr(0, meshopt_encodeIndexBuffer(room, buffer.size(), indices.data(), 6)), 5123,
        "SCALAR", 6, R"("mode":"TRIANGLES","byteStride":2)");
    addCompressed(
        buffer.substr(0, meshopt_encodeIndexSequence(room, buffer.size(), indices.data(), 6)), 5125,
        "SCALAR", 6, R"("mode":"INDICES","byteStride":4)");
    addCompressed("not compressed at all", 5125, "SCALAR", 6, R"("mode":"INDICES","byteStride":4)");
    addCompressed("abc", 5125, "SCALAR", 6, R"("mode":"INDICES","byteStride":3)");
    const std::string attributes = R"("attributes":{"POSITION":1,"NORMAL":2},"indices":)";
    expectSquare(build(attributes + "3"), false);
    expectSquare(build(attributes + "4"), false);
    EXPECT_TRUE(contains(errorOf([&] { build(attributes + "5"); }), "meshopt data is damaged"));
    EXPECT_TRUE(contains(errorOf([&] { build(attributes + "6"); }), "stride 3"));
}

TEST_F(Gltf, InstancesAreTransformedWithinTheirNode) {
    add(packed<float>({0, 0, 0, 5, 0, 0}), 5126, "VEC3", 2);
    add(packed<int8_t>({0, 0, 0, 127, 0, 0, 127, 0}), 5120, "VEC4", 2, R"("normalized":true,)");
    add(packed<float>({1, 1, 1, 1, 3, 1}), 5126, "VEC3", 2);
    const Model model = build(triangle, R"({"mesh":0,"scale":[2,1,1],"extensions":{
        "EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1,"ROTATION":2,"SCALE":3}}}})");
    // The second is stretched to 3, turned upside down and moved by 5; then all is twice as wide.
    EXPECT_EQ(model.bounds, (Bounds{{0, -3, 0}, {10, 1, 0}}));
    EXPECT_EQ(areaAndVolume(model).first, 1 + 3);
}

TEST_F(Gltf, DefaultMorphWeightsWithSparseTargets) {
    add(packed<float>({4, 0, 0}), 5126, "VEC3", 1);
    add("\1\0\0\0"s, 5121, "SCALAR", 1);
    accessors += R"(,{"componentType":5126,"type":"VEC3","count":3,"sparse":{"count":1,
        "indices":{"bufferView":2,"componentType":5121},"values":{"bufferView":1}}})";
    const std::string morphed = triangle + R"(,"targets":[{"POSITION":3},{"POSITION":0}])";
    const std::string weights = R"("weights":[0.5,1],)";
    EXPECT_EQ(build(morphed).bounds.max, Vec3(1, 1, 0));
    EXPECT_EQ(build(morphed, R"({"mesh":0})", weights).bounds.max, Vec3(1 + 2 + 1, 2, 0));
    EXPECT_EQ(build(morphed, R"({"mesh":0,"weights":[1,0]})", weights).bounds.max, Vec3(5, 1, 0));
}

TEST_F(Gltf, OneMeshUnderSeveralSkinsWithEightWeights) {
    add(std::string(12, 0), 5121, "VEC4", 3);
    add(std::string(12, 1), 5121, "VEC4", 3);
    add(packed(std::vector<float>(12, 0.125F)), 5126, "VEC4", 3);
    const Model model = build(
        R"("attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":3,"JOINTS_1":2,"WEIGHTS_1":3})",
        R"({"mesh":0,"skin":0},{"mesh":0,"skin":1},{},{"translation":[4,0,0]})", "",
        R"("skins":[{"joints":[2,3]},{"joints":[3,3]}],)");
    EXPECT_EQ(model.bounds, (Bounds{{2, 0, 0}, {5, 1, 0}}));
}

TEST_F(Gltf, EveryPrimitiveMode) {
    add(packed<float>({0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1}), 5126, "VEC3", 4);
    const std::string primitive = R"("attributes":{"POSITION":1},"mode":)";
    const std::array<uint32_t, 7> indices = {4, 4, 8, 6, 3, 6, 6};
    for (size_t mode = 0; mode < indices.size(); ++mode)
        EXPECT_EQ(build(primitive + std::to_string(mode)).indexCount, indices[mode]) << mode;
    expectSquare(build(primitive + "5"), false);
}

TEST_F(Gltf, OneWarningListsWhatIsLeftOut) {
    const Model model =
        build(triangle + R"(,"material":0)", R"({"mesh":0,"camera":0})", "",
              R"("animations":[{}],"extensionsUsed":["KHR_texture_transform","ACME_fur"],
        "materials":[{"extensions":{"KHR_materials_sheen":{},"KHR_materials_ior":{"ior":3}}}],)");
    EXPECT_EQ(warnings, folder / "a.gltf" +
                            ": warning: the model is drawn without: ACME_fur, KHR_materials_sheen, "
                            "animations, cameras; include = \"a.gltf\" gives a scene its cameras "
                            "and lights\n");
    EXPECT_TRUE(near(model.materials[0].specular * 0.04F, Vec3(0.25F))) << "((3 - 1) / (3 + 1))^2";
}

TEST_F(Gltf, MistakesAreErrors) {
    add("abcd", 5126, "VEC3", 3);
    add(packed<float>({0, 0, 1}), 5126, "VEC3", 1);
    add("", 5126, "VEC3", 900'000);
    add("", 5126, "VEC3", 40);
    const std::vector<std::array<std::string, 3>> cases = {
        {R"("attributes":{"POSITION":1})", R"({"mesh":0})", "past the end of its buffer view"},
        {R"("attributes":{"POSITION":0,"NORMAL":2})", R"({"mesh":0})", "NORMAL has 1 elements"},
        {triangle, R"({"children":[1]},{"children":[1]})", "its own ancestor"},
        {R"("attributes":{"POSITION":4})",
         R"({"mesh":0,"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"SCALE":3}}}})",
         "has 36000000 vertices"},
        {triangle + R"(,"extensions":{"KHR_draco_mesh_compression":{"bufferView":0}})",
         R"({"mesh":0})", "Draco data is damaged"},
    };
    for (const auto& c : cases)
        EXPECT_TRUE(contains(errorOf([&] { build(c[0], c[1]); }), c[2]));
}

TEST_F(Gltf, DracoGivesTheModelThatWasCompressed) {
    const std::string models = "/usr/share/assimp/models/glTF2/";
    if (!isFolder(models))
        GTEST_SKIP() << "needs the package assimp-testmodels";
    LoadLog log;
    const Model plain =
        loadModel(models + "2CylinderEngine-glTF-Binary/2CylinderEngine.glb", {}, log);
    const Model draco = loadModel(models + "draco/2CylinderEngine.gltf", {}, log);
    EXPECT_TRUE(near(draco.bounds.max, plain.bounds.max, plain.bounds.radius() / 500));
    EXPECT_NEAR(areaAndVolume(draco).second / areaAndVolume(plain).second, 1, 0.01);
}

} // namespace
} // namespace fxlab::test
