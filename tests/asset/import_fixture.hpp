#pragma once

#include "model_checks.hpp"

namespace fxlab::test {

/// A right-handed unit square at z = 1 that faces +Z, with v running up.
inline const std::string squareVertices = "v 0 0 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\n"
                                          "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
inline const std::string square = squareVertices + "f 1/1 2/2 3/3 4/4\n";

inline void expectSquare(const Model& model, bool hasUvs = true) {
    EXPECT_EQ(model.bounds, (Bounds{{0, 0, -1}, {1, 1, -1}}));
    ASSERT_EQ(model.vertexCount, 4U);
    EXPECT_EQ(areaAndVolume(model).first, 1);
    expectConventions(model);
    for (uint32_t i = 0; i < 4; ++i) {
        const Vec3 at = streamOf<Vec3>(model, "POSITION")[i];
        EXPECT_TRUE(near(streamOf<Vec3>(model, "NORMAL")[i], {0, 0, -1}));
        EXPECT_TRUE(!hasUvs || near(streamOf<Vec2>(model, "TEXCOORD")[i], {at.x, 1 - at.y}));
    }
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

inline std::string utf16(std::string_view ascii) {
    return "\xFF\xFE" + packed(std::vector<uint16_t>(ascii.begin(), ascii.end()));
}

inline MaterialMap mapOf(const Model& model, MapKind kind) {
    return model.materials.at(0).maps[static_cast<size_t>(kind)].value_or(MaterialMap{~0U});
}

inline const Image& imageOf(const Model& model, MapKind kind) {
    return model.images.at(mapOf(model, kind).image);
}

class Import : public ::testing::Test {
protected:
    Model load(std::string_view name, std::string_view contents, ModelOptions options = {}) {
        LoadLog log;
        Model model = loadModel(folder.write(name, contents), options, log);
        warnings.clear();
        for (const Diagnostic& warning : log.diagnostics())
            warnings += formatDiagnostic(warning);
        files = log.files();
        return model;
    }

    Model loadMtl(const std::string& statements, ModelOptions options = {}) {
        folder.write("a.mtl", "newmtl m\n" + statements);
        return load("a.obj", "mtllib a.mtl\nusemtl m\n" + square, options);
    }

    void writePng(std::string_view name, const Image& image) {
        saveImage(folder.write(name, ""), image, true);
    }

    /// The same square. `nodes` and `material` are JSON; `attributes` adds to the primitive's.
    std::string gltf(const std::string& nodes = R"({"mesh":0})", const std::string& material = "{}",
                     const std::string& attributes = "") {
        folder.write("a b.bin",
                     packed<float>({0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1}) +
                         packed<float>({0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}) +
                         packed<uint16_t>({0, 65535, 65535, 65535, 65535, 0, 0, 0}) +
                         packed<float>({0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1}) +
                         packed<float>({1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}) +
                         std::string(16, 0) +
                         packed<float>({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1}));
        return R"({"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],"nodes":[)" +
               nodes + R"(],"materials":[{},)" + material +
               R"(],"meshes":[{"primitives":[{"mode":6,"material":1,"attributes":{)" + attributes +
               R"(
            "POSITION":0,"NORMAL":1,"TEXCOORD_0":2}}]}],
            "buffers":[{"uri":"a%20b.bin","byteLength":320}],
            "bufferViews":[{"buffer":0,"byteLength":320}],
            "accessors":[
              {"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
              {"bufferView":0,"byteOffset":48,"componentType":5126,"count":4,"type":"VEC3"},
              {"bufferView":0,"byteOffset":96,"componentType":5123,"normalized":true,"count":4,"type":"VEC2"},
              {"bufferView":0,"byteOffset":112,"componentType":5126,"count":4,"type":"VEC4"},
              {"bufferView":0,"byteOffset":176,"componentType":5126,"count":4,"type":"VEC4"},
              {"bufferView":0,"byteOffset":240,"componentType":5121,"count":4,"type":"VEC4"},
              {"bufferView":0,"byteOffset":256,"componentType":5126,"count":1,"type":"MAT4"}],
            "samplers":[{"magFilter":9728,"minFilter":9729,"wrapS":33648,"wrapT":33071}],
            "textures":[{"source":0,"sampler":0},{"source":1}],
            "images":[{"uri":"a.png"},{"uri":"data:;base64,AAACAAAAAAAAAAAAAQABABgAADP/"}]})";
    }

    TempFolder folder;
    std::string warnings;
    std::vector<std::string> files;
};

} // namespace fxlab::test
