#pragma once

#include "asset/model.hpp"

/// Geometry while it is worked on, already in our conventions.
namespace fxlab {

/// A normal or a tangent of zero is one still to be generated.
struct Vertex {
    Vec3 position{0};
    Vec3 normal{0};
    std::array<Vec2, 2> uv{Vec2(0), Vec2(0)};
    Vec4 tangent{0};
    Vec4 color{1};
};

/// Smoothing groups that are special. Faces of any other are smooth against those of the same one.
constexpr uint32_t neverSmooth = 0;
constexpr uint32_t smoothByAngle = UINT32_MAX;

/// What becomes one Part.
struct Mesh {
    PartKind kind = PartKind::Triangles;
    uint32_t material = 0;
    bool hasColors = false;
    bool hasSecondUv = false;
    std::vector<Vertex> vertices;
    std::vector<uint32_t> indices;
    std::vector<uint32_t> smoothingGroups; ///< By triangle, until clusters reorder them; or none.
    std::vector<Cluster> clusters;         ///< If there are none, the whole mesh is one.
};

constexpr uint32_t cornersOf(PartKind kind) {
    return kind == PartKind::Points ? 1 : kind == PartKind::Lines ? 2 : 3;
}

/// `fallback` if the vector has no direction.
Vec3 unitOr(const Vec3& vector, const Vec3& fallback);

/// The unit normal of the triangle whose first index is at `first`; zero if it has no area.
Vec3 faceNormal(const Mesh& mesh, size_t first);

Vec3 binormalOf(const Vertex& vertex);

/// For each vertex, the first one whose leading `size` bytes are the same.
std::vector<uint32_t> findFirstEqual(std::span<const Vertex> vertices, size_t size);

/// Joins identical vertices and drops unused ones.
void joinVertices(Mesh& mesh);

void orderVerticesByUse(Mesh& mesh);

/// Gives triangles the normals that they lack: smooth, also across texture seams, but with hard
/// edges where faces meet at more than `creaseAngle` (in radians), or as the smoothing groups
/// say. May add vertices.
void generateCreasedNormals(Mesh& mesh, float creaseAngle);

/// Gives each vertex that still lacks a normal the mean of its own triangles, or +Y.
void generateNormals(Mesh& mesh);

/// Doubles the vertices where mirrored texture meets unmirrored, since they need two tangents.
void splitMirroredVertices(Mesh& mesh, uint32_t uvSet);

/// Gives each vertex that lacks a tangent one that is square to its normal.
void generateTangents(Mesh& mesh, uint32_t uvSet);

/// Reorders the primitives into clusters, with neighbours next to each other.
void buildClusters(Mesh& mesh);

/// Throws if the counts are over the limits.
void requireWithinLimits(uint64_t vertices, uint64_t indices, const Location& at);

/// A model with a part for each mesh, and no materials yet.
Model packMeshes(std::span<const Mesh> meshes);

/// Lays out the model's streams and indices for its counts, and returns the zeroed geometry.
uint8_t* allocateGeometry(Model& model);

} // namespace fxlab
