#pragma once

#include "helpers.hpp"

#include "asset/model.hpp"

namespace fxlab::test {

/// All the values of one stream.
template <class Vector>
std::span<const Vector> streamOf(const Model& model, std::string_view semantic,
                                 uint32_t index = 0) {
    const VertexStream* stream = model.findStream(semantic, index);
    if (!stream || stream->components != Vector::length())
        throw std::runtime_error("no such stream: " + std::string(semantic));
    return {reinterpret_cast<const Vector*>(model.floatsOf(*stream).data()), model.vertexCount};
}

/// Twice the triangle's area, along the normal of its clockwise side.
inline Vec3 areaVector(std::span<const Vec3> positions, const uint32_t* corners) {
    return glm::cross(positions[corners[1]] - positions[corners[0]],
                      positions[corners[2]] - positions[corners[0]]);
}

/// The sums over a model's triangles of their area, and of the volume that they enclose.
inline std::pair<double, double> areaAndVolume(const Model& model) {
    const auto positions = streamOf<Vec3>(model, "POSITION");
    double area = 0;
    double volume = 0;
    for (size_t first = 0; first < model.indexCount; first += 3) {
        const Vec3 vector = areaVector(positions, &model.indices()[first]);
        area += glm::length(vector) / 2;
        volume += glm::dot(vector, positions[model.indices()[first]]) / 6;
    }
    return {area, volume};
}

/// Checks what model.hpp promises: fronts are clockwise, frames are orthonormal, TANGENT follows u
/// and BINORMAL follows v.
inline void expectConventions(const Model& model) {
    const auto positions = streamOf<Vec3>(model, "POSITION");
    const auto normals = streamOf<Vec3>(model, "NORMAL");
    const auto uvs = streamOf<Vec2>(model, "TEXCOORD");
    const auto tangents = streamOf<Vec4>(model, "TANGENT");
    const auto binormals = streamOf<Vec3>(model, "BINORMAL");
    for (size_t first = 0; first < model.indexCount; first += 3) {
        const uint32_t* at = &model.indices()[first];
        const Vec3 face = areaVector(positions, at);
        const Vec3 edge1 = positions[at[1]] - positions[at[0]];
        const Vec3 edge2 = positions[at[2]] - positions[at[0]];
        const Vec2 step1 = uvs[at[1]] - uvs[at[0]];
        const Vec2 step2 = uvs[at[2]] - uvs[at[0]];
        const float uvArea = step1.x * step2.y - step2.x * step1.y;
        for (const uint32_t i : std::span(at, 3)) {
            const Vec3 tangent(tangents[i]);
            ASSERT_TRUE(near(Vec4(glm::length(normals[i]), glm::length(tangent),
                                  glm::dot(normals[i], tangent), std::abs(tangents[i].w)),
                             {1, 1, 0, 1}, 1e-3F));
            ASSERT_TRUE(near(binormals[i], glm::cross(normals[i], tangent) * tangents[i].w));
            if (face == Vec3(0))
                continue;
            ASSERT_GT(glm::dot(normals[i], face), 0) << "at index " << first;
            if (uvArea == 0)
                continue;
            ASSERT_GT(glm::dot(tangent, edge1 * step2.y - edge2 * step1.y) / uvArea, 0);
            ASSERT_GT(glm::dot(binormals[i], edge2 * step1.x - edge1 * step2.x) / uvArea, 0);
        }
    }
}

} // namespace fxlab::test
