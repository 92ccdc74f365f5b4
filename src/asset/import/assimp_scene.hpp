#pragma once

#include "asset/import/parts.hpp"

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

std::vector<Placed> placeMeshes(const aiScene& scene);

bool hasKind(const aiMesh& mesh, PartKind kind);

/// Adds the primitives that are of the mesh's kind and have finite positions.
void appendMesh(Mesh& mesh, const Placed& placed);

/// Embedded textures point into the scene.
SourceMaterial readMaterial(const aiScene& scene, size_t index);

} // namespace fxlab
