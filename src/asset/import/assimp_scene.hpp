#pragma once

#include "asset/import/source.hpp"
#include "asset/mesh.hpp"

#include <glm/common.hpp>
#include <glm/vector_relational.hpp>

struct aiMesh;
struct aiScene;

/// From Assimp's scene to our meshes and materials.
namespace fxlab {

/// A mesh where a node puts it.
struct Placed {
    const aiMesh* mesh;
    Mat4 transform;           ///< Into our space.
    std::vector<Mat4> joints; ///< For each of its bones; they replace `transform`.
};

/// What differs between formats, as far as geometry goes.
struct Conventions {
    static constexpr float fiftyDegrees = 0.873F;

    float creaseAngle; ///< For missing normals.
    bool useNormals;
    bool srgbColors;

    explicit Conventions(std::string_view extension)
        : creaseAngle(extension == ".gltf" || extension == ".stl" ? 0 : fiftyDegrees),
          useNormals(extension != ".stl"), // They are often zero or wrong, and never smooth.
          srgbColors(extension != ".gltf") {}
};

std::vector<Placed> placeMeshes(const aiScene& scene);

bool hasKind(const aiMesh& mesh, PartKind kind);

/// Adds the primitives that are of the mesh's kind and have finite positions.
void appendMesh(Mesh& mesh, const Placed& placed, const Conventions& conventions);

/// For the formats whose materials have no reader of ours. Embedded textures point into the scene.
SourceMaterial readMaterial(const aiScene& scene, size_t index, bool formatHasMaterials);

template <class Vector>
bool isFinite(const Vector& vector) {
    // Leaves room for the sums and differences of bounds.
    return glm::all(glm::lessThan(glm::abs(vector), Vector(1e30F)));
}

template <class Vector>
Vector finiteOr(const Vector& vector, const Vector& fallback) {
    return isFinite(vector) ? vector : fallback;
}

} // namespace fxlab
