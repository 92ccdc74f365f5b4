#include "asset/import/parts.hpp"

#include "base/parallel.hpp"

#include <glm/ext/matrix_double3x3.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include <algorithm>

namespace fxlab {
namespace {

void dropUnplacedPrimitives(Mesh& mesh) {
    const auto isPlaced = [&](uint32_t index) { return isFinite(mesh.vertices[index].position); };
    const size_t corners = cornersOf(mesh.kind);
    const bool grouped = !mesh.smoothingGroups.empty();
    size_t kept = 0;
    for (size_t i = 0; i < mesh.indices.size() / corners; ++i) {
        const uint32_t* first = &mesh.indices[i * corners];
        if (!std::all_of(first, first + corners, isPlaced))
            continue;
        if (kept < i) {
            std::copy_n(first, corners, &mesh.indices[kept * corners]);
            if (grouped)
                mesh.smoothingGroups[kept] = mesh.smoothingGroups[i];
        }
        ++kept;
    }
    mesh.indices.resize(kept * corners);
    mesh.smoothingGroups.resize(grouped ? kept : 0);
}

ModelMaterial buildPart(Mesh& mesh, float creaseAngle, uint32_t tangentUvSet) {
    joinVertices(mesh);
    const auto anyVertex = [&](const auto& test) {
        return std::any_of(mesh.vertices.begin(), mesh.vertices.end(), test);
    };
    ModelMaterial traits;
    traits.vertexColors = anyVertex([](const Vertex& v) { return v.color != Vec4(1); });
    traits.unlit = mesh.kind != PartKind::Triangles &&
                   !anyVertex([](const Vertex& v) { return v.normal != Vec3(0); });

    generateCreasedNormals(mesh, creaseAngle);
    generateNormals(mesh);
    tangentUvSet = mesh.hasSecondUv ? tangentUvSet : 0;
    splitMirroredVertices(mesh, tangentUvSet);
    generateTangents(mesh, tangentUvSet);
    buildClusters(mesh);
    orderVerticesByUse(mesh);
    return traits;
}

} // namespace

glm::mat3 normalTransform(const glm::mat3& linear) {
    const glm::mat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                              glm::cross(linear[0], linear[1]));
    return glm::determinant(glm::dmat3(linear)) > 0 ? cofactors : -cofactors;
}

Vec4 tangentFrom(const Vec3& normal, const Vec3& alongU, const Vec3& alongV) {
    const Vec3 tangent = unitOr(alongU - normal * glm::dot(normal, alongU), Vec3(0));
    if (tangent == Vec3(0) || normal == Vec3(0))
        return Vec4(0);
    return {tangent, glm::dot(glm::cross(normal, tangent), alongV) < 0 ? -1 : 1};
}

void reverseWinding(Mesh& mesh, size_t firstIndex) {
    if (mesh.kind == PartKind::Triangles)
        for (size_t i = firstIndex; i < mesh.indices.size(); i += 3)
            std::swap(mesh.indices[i + 1], mesh.indices[i + 2]);
}

Model buildModel(std::vector<Mesh> meshes, std::span<const SourceMaterial> materials,
                 float creaseAngle, const Location& at) {
    for (Mesh& mesh : meshes)
        dropUnplacedPrimitives(mesh);
    std::erase_if(meshes, [](const Mesh& mesh) { return mesh.indices.empty(); });
    if (meshes.empty())
        fail(at, "the model has no triangles, lines or points");

    std::vector<ModelMaterial> traits(meshes.size());
    parallelFor(meshes.size(), [&](size_t i) {
        const ModelMaterial& material = materials[meshes[i].material].values;
        const auto& normalMap = material.maps[static_cast<size_t>(MapKind::Normal)];
        traits[i] = buildPart(meshes[i], creaseAngle, normalMap ? normalMap->uvSet : 0);
    });

    uint64_t vertices = 0;
    uint64_t indices = 0;
    for (const Mesh& mesh : meshes) {
        vertices += mesh.vertices.size();
        indices += mesh.indices.size();
    }
    requireWithinLimits(vertices, indices, at);
    Model model = packMeshes(meshes);
    model.materials = std::move(traits);
    return model;
}

} // namespace fxlab
