#pragma once

#include "asset/model.hpp"

/// Generated meshes, centred on the origin, each with one part and a white material.
/// Their triangles keep the order in which they are made, so SV_PrimitiveID is predictable.
/// Callers keep counts within base/limits.hpp.
namespace fxlab {

/// Makes each cell four indices, for a patch: its corners in this order, where (u0 v0), (u1 v0),
/// (u0 v1) and (u1 v1) count from 0.
using QuadPatches = std::optional<std::array<uint8_t, 4>>;

/// In the XZ plane, facing +Y. u runs along +X and v along -Z.
Model makeGrid(Vec2 size, uint32_t cellsX, uint32_t cellsZ, const QuadPatches& quads = {});

/// In the XY plane, facing -Z, with uv (0, 0) at the top left.
Model makeQuad(Vec2 size, uint32_t cellsX = 1, uint32_t cellsY = 1, const QuadPatches& quads = {});

/// Each face shows the whole texture; with `strip`, its own sixth, in the order of a cube map.
Model makeCube(Vec3 size, bool strip = false);

Model makeSphere(float radius, uint32_t slices, uint32_t stacks);

/// Upright, with caps. Corner k lies at the angle 2 pi k / sides from +X towards +Z, and COLOR
/// goes once round the hues with it. `smooth` gives the normals of a cylinder or cone.
Model makePrism(float radius, float topRadius, float height, uint32_t sides, bool smooth = false);

/// Lying in the XZ plane.
Model makeTorus(float radius, float tubeRadius, uint32_t slices, uint32_t sides);

/// A lattice of points that fills a box, with normals of +Y. An axis with one point is centred.
Model makePoints(Vec3 size, uint32_t countX, uint32_t countY, uint32_t countZ);

/// An attribute of a mesh that is written out vertex by vertex.
struct WrittenStream {
    std::string semantic;
    uint32_t index = 0;
    uint32_t components = 3;
    std::vector<float> values;

    bool operator==(const WrittenStream&) const = default;
};

/// Takes the vertices exactly as given, in order if `indices` is empty. There must be a POSITION
/// of 2 to 4 components, streams of equal length, and indices in range. Triangles with no NORMAL,
/// TANGENT or BINORMAL get them generated.
Model makeWrittenMesh(std::span<const WrittenStream> streams, std::span<const uint32_t> indices,
                      PartKind kind);

} // namespace fxlab
