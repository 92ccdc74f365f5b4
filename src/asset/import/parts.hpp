#pragma once

#include "asset/import/source.hpp"

#include <glm/common.hpp>
#include <glm/ext/matrix_float3x3.hpp>
#include <glm/vector_relational.hpp>

/// What the readers of all formats share, from a file's vertices to a finished Model.
namespace fxlab {

template <class Vector>
bool isFinite(const Vector& vector) {
    // Leaves room for the sums and differences of bounds.
    return glm::all(glm::lessThan(glm::abs(vector), Vector(1e30F)));
}

template <class Vector>
Vector finiteOr(const Vector& vector, const Vector& fallback) {
    return isFinite(vector) ? vector : fallback;
}

/// The inverse transpose but for its scale; unlike that, it exists for a flattened mesh.
glm::mat3 normalTransform(const glm::mat3& linear);

/// A tangent from the directions in which u and v grow. Zero if u has none on the surface.
Vec4 tangentFrom(const Vec3& normal, const Vec3& alongU, const Vec3& alongV);

/// Of the triangles from `firstIndex` on. A mirror turns them inside out, and this turns them back.
void reverseWinding(Mesh& mesh, size_t firstIndex = 0);

/// Drops the primitives with a position that is not finite, joins vertices, makes the normals and
/// tangents that are missing, and builds clusters. Each mesh that is left becomes a part.
/// Part::material is an index into `materials`. Model::materials has an entry for each part, which
/// says only whether it has vertex colours, and whether it has nothing to be lit by.
Model buildModel(std::vector<Mesh> meshes, std::span<const SourceMaterial> materials,
                 float creaseAngle, const Location& at);

} // namespace fxlab
