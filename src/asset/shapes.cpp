#include "asset/shapes.hpp"

#include "asset/mesh.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace fxlab {
namespace {

constexpr Vec3 right(1, 0, 0);
constexpr Vec3 up(0, 1, 0);
constexpr Vec3 ahead(0, 0, 1);

float ratio(uint32_t part, uint32_t whole) {
    return static_cast<float>(part) / static_cast<float>(whole);
}

/// The direction so many turns from +X towards +Z. Quarter turns are exact, so seams and poles
/// close.
Vec3 around(float turns) {
    const auto snapped = [](double value) {
        return std::abs(value) < 1e-12 ? 0 : static_cast<float>(value);
    };
    const double angle = 2 * std::numbers::pi * turns;
    return {snapped(std::cos(angle)), 0, snapped(std::sin(angle))};
}

/// The way `around` moves as its angle grows.
Vec3 tangentTo(const Vec3& outward) {
    return {-outward.z, 0, outward.x};
}

Vec4 hue(float turns) {
    const Vec3 distance = glm::abs(glm::mod(turns * 6 + Vec3(0, 4, 2), 6.0F) - 3.0F);
    return {glm::clamp(distance - 1.0F, 0.0F, 1.0F), 1};
}

Vertex vertexOf(const Vec3& position, const Vec3& normal, const Vec3& tangent, const Vec2& uv) {
    return {position, normal, {uv, Vec2(0)}, Vec4(tangent, 1)};
}

enum class Cells : uint8_t {
    Triangles,
    TrianglesWithArea, ///< For surfaces that close to a point.
    Quads,
};

/// Adds a sheet of cells, row by row. Seen from its front, u runs right and v runs down.
template <class VertexAt>
void addSheet(Mesh& mesh, uint32_t columns, uint32_t rows, Cells cells, const VertexAt& vertexAt) {
    const auto first = static_cast<uint32_t>(mesh.vertices.size());
    for (uint32_t y = 0; y <= rows; ++y)
        for (uint32_t x = 0; x <= columns; ++x)
            mesh.vertices.push_back(vertexAt(Vec2(ratio(x, columns), ratio(y, rows))));

    const auto collapsed = [&](uint32_t left) {
        return cells == Cells::TrianglesWithArea &&
               mesh.vertices[left].position == mesh.vertices[left + 1].position;
    };
    for (uint32_t y = 0; y < rows; ++y) {
        for (uint32_t x = 0; x < columns; ++x) {
            const uint32_t top = first + y * (columns + 1) + x;
            const uint32_t bottom = top + columns + 1;
            if (cells == Cells::Quads) {
                mesh.indices.insert(mesh.indices.end(), {top, top + 1, bottom, bottom + 1});
                continue;
            }
            if (!collapsed(top))
                mesh.indices.insert(mesh.indices.end(), {top, top + 1, bottom});
            if (!collapsed(bottom))
                mesh.indices.insert(mesh.indices.end(), {bottom, top + 1, bottom + 1});
        }
    }
}

Model withWhiteMaterial(Model model) {
    model.materials = {{.diffuse = Vec4(1), .vertexColors = model.findStream("COLOR") != nullptr}};
    return model;
}

Model finish(const Mesh& mesh) {
    return withWhiteMaterial(packMeshes(std::span(&mesh, 1)));
}

Model makePlane(Vec2 size, const Vec3& normal, uint32_t columns, uint32_t rows,
                const QuadPatches& quads) {
    const Vec3 down = glm::cross(normal, right);
    Mesh mesh;
    addSheet(mesh, columns, rows, quads ? Cells::Quads : Cells::Triangles, [&](Vec2 uv) {
        const Vec2 offset = (uv - 0.5F) * size;
        return vertexOf(right * offset.x + down * offset.y, normal, right, uv);
    });
    for (size_t first = 0; quads && first < mesh.indices.size(); first += 4) {
        std::array<uint32_t, 4> corners{};
        std::copy_n(&mesh.indices[first], 4, corners.begin());
        for (size_t i = 0; i < 4; ++i)
            mesh.indices[first + i] = corners[(*quads)[i]];
    }
    return finish(mesh);
}

/// `facing` is up or down.
void addCap(Mesh& mesh, const Vec3& facing, float radius, float height, uint32_t sides) {
    if (radius == 0)
        return;
    const auto center = static_cast<uint32_t>(mesh.vertices.size());
    const Vec3 middle = facing * (height / 2);
    mesh.vertices.push_back(vertexOf(middle, facing, right, Vec2(0.5F)));
    for (uint32_t corner = 0; corner < sides; ++corner) {
        const Vec3 outward = around(ratio(corner, sides));
        const Vec2 uv = 0.5F + Vec2(outward.x, -outward.z * facing.y) / 2.0F;
        mesh.vertices.push_back(vertexOf(middle + outward * radius, facing, right, uv));
        mesh.vertices.back().color = hue(ratio(corner, sides));

        uint32_t from = center + 1 + corner;
        uint32_t to = center + 1 + (corner + 1) % sides;
        if (facing == up)
            std::swap(from, to);
        mesh.indices.insert(mesh.indices.end(), {center, from, to});
    }
}

const WrittenStream* findWritten(std::span<const WrittenStream> streams,
                                 std::string_view semantic) {
    for (const WrittenStream& stream : streams)
        if (stream.semantic == semantic && stream.index == 0)
            return &stream;
    return nullptr;
}

/// `value`, with as many components replaced as the stream has.
Vec4 valueAt(const WrittenStream* stream, size_t vertex, Vec4 value) {
    for (uint32_t c = 0; stream && c < stream->components; ++c)
        value[static_cast<int>(c)] = stream->values[vertex * stream->components + c];
    return value;
}

Mesh meshOf(std::span<const WrittenStream> streams, std::span<const uint32_t> indices,
            PartKind kind) {
    const WrittenStream* positions = findWritten(streams, "POSITION");
    const WrittenStream* normals = findWritten(streams, "NORMAL");
    const WrittenStream* uvs = findWritten(streams, "TEXCOORD");
    const WrittenStream* tangents = findWritten(streams, "TANGENT");
    Mesh mesh{.kind = kind, .indices = {indices.begin(), indices.end()}};
    for (size_t i = 0; i < positions->values.size() / positions->components; ++i)
        mesh.vertices.push_back({Vec3(valueAt(positions, i, Vec4(0))),
                                 unitOr(Vec3(valueAt(normals, i, Vec4(0))), Vec3(0)),
                                 {Vec2(valueAt(uvs, i, Vec4(0))), Vec2(0)},
                                 valueAt(tangents, i, Vec4(0, 0, 0, tangents ? 1 : 0))});
    if (indices.empty()) {
        mesh.indices.resize(mesh.vertices.size());
        std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
    }
    generateNormals(mesh);
    generateTangents(mesh, 0);
    return mesh;
}

} // namespace

Model makeGrid(Vec2 size, uint32_t cellsX, uint32_t cellsZ, const QuadPatches& quads) {
    return makePlane(size, up, cellsX, cellsZ, quads);
}

Model makeQuad(Vec2 size, uint32_t cellsX, uint32_t cellsY, const QuadPatches& quads) {
    return makePlane(size, {0, 0, -1}, cellsX, cellsY, quads);
}

Model makeCube(Vec3 size, bool strip) {
    const std::array<Vec3, 6> normals = {right, -right, up, -up, ahead, -ahead};
    const std::array<Vec3, 6> tangents = {ahead, -ahead, right, right, -right, right};
    Mesh mesh;
    for (uint32_t face = 0; face < 6; ++face) {
        const Vec3& normal = normals[face];
        const Vec3& tangent = tangents[face];
        addSheet(mesh, 1, 1, Cells::Triangles, [&](Vec2 uv) {
            const Vec3 corner = normal / 2.0F + tangent * (uv.x - 0.5F) +
                                glm::cross(normal, tangent) * (uv.y - 0.5F);
            if (strip)
                uv.x = (static_cast<float>(face) + uv.x) / 6;
            return vertexOf(corner * size, normal, tangent, uv);
        });
    }
    return finish(mesh);
}

Model makeSphere(float radius, uint32_t slices, uint32_t stacks) {
    Mesh mesh;
    addSheet(mesh, slices, stacks, Cells::TrianglesWithArea, [&](Vec2 uv) {
        const Vec3 outward = around(uv.x);
        const Vec3 fromPole = around(uv.y / 2);
        const Vec3 normal = up * fromPole.x + outward * fromPole.z;
        return vertexOf(normal * radius, normal, tangentTo(outward), uv);
    });
    return finish(mesh);
}

Model makePrism(float radius, float topRadius, float height, uint32_t sides, bool smooth) {
    // A flat side leans by the difference of the distances to its middle, not to its corners.
    const float lean = (radius - topRadius) * (smooth ? 1 : around(ratio(1, 2 * sides)).x);
    const auto wallVertex = [&](Vec2 uv, float facingTurns) {
        const Vec3 position =
            around(uv.x) * glm::mix(topRadius, radius, uv.y) + up * (height * (0.5F - uv.y));
        const Vec3 outward = around(facingTurns);
        Vertex vertex = vertexOf(position, unitOr(outward * height + up * lean, outward),
                                 tangentTo(outward), uv);
        vertex.color = hue(uv.x);
        return vertex;
    };

    Mesh mesh{.hasColors = true};
    if (smooth) {
        addSheet(mesh, sides, 1, Cells::TrianglesWithArea,
                 [&](Vec2 uv) { return wallVertex(uv, uv.x); });
    } else {
        for (uint32_t side = 0; side < sides; ++side)
            addSheet(mesh, 1, 1, Cells::TrianglesWithArea, [&](Vec2 uv) {
                const float turns = ratio(side + static_cast<uint32_t>(uv.x), sides);
                return wallVertex({turns, uv.y}, ratio(2 * side + 1, 2 * sides));
            });
    }
    addCap(mesh, up, topRadius, height, sides);
    addCap(mesh, -up, radius, height, sides);
    return finish(mesh);
}

Model makeTorus(float radius, float tubeRadius, uint32_t slices, uint32_t sides) {
    Mesh mesh;
    addSheet(mesh, slices, sides, Cells::Triangles, [&](Vec2 uv) {
        const Vec3 outward = around(uv.x);
        const Vec3 inTube = around(uv.y);
        const Vec3 normal = outward * inTube.x - up * inTube.z;
        return vertexOf(outward * radius + normal * tubeRadius, normal, tangentTo(outward), uv);
    });
    return finish(mesh);
}

Model makePoints(Vec3 size, uint32_t countX, uint32_t countY, uint32_t countZ) {
    const auto along = [](uint32_t i, uint32_t count) {
        return count > 1 ? ratio(i, count - 1) : 0.5F;
    };
    Mesh mesh{.kind = PartKind::Points};
    for (uint32_t z = 0; z < countZ; ++z) {
        for (uint32_t y = 0; y < countY; ++y) {
            for (uint32_t x = 0; x < countX; ++x) {
                const Vec3 place(along(x, countX), along(y, countY), along(z, countZ));
                mesh.indices.push_back(static_cast<uint32_t>(mesh.vertices.size()));
                mesh.vertices.push_back(
                    vertexOf((place - 0.5F) * size, up, right, {place.x, 1 - place.z}));
            }
        }
    }
    return finish(mesh);
}

Model makeWrittenMesh(std::span<const WrittenStream> streams, std::span<const uint32_t> indices,
                      PartKind kind) {
    const Model generated = finish(meshOf(streams, indices, kind));
    Model model = generated;
    model.streams.clear();
    std::vector<std::span<const float>> values;
    for (const WrittenStream& stream : streams) {
        model.streams.push_back({stream.semantic, stream.index, stream.components});
        values.emplace_back(stream.values);
    }
    for (const char* semantic : {"NORMAL", "TANGENT", "BINORMAL"}) {
        if (kind == PartKind::Triangles && !model.findStream(semantic)) {
            model.streams.push_back(*generated.findStream(semantic));
            values.push_back(generated.floatsOf(model.streams.back()));
        }
    }
    uint8_t* geometry = allocateGeometry(model);
    for (size_t i = 0; i < values.size(); ++i)
        std::copy(values[i].begin(), values[i].end(),
                  reinterpret_cast<float*>(geometry + model.streams[i].offset));
    std::copy(generated.indices().begin(), generated.indices().end(),
              reinterpret_cast<uint32_t*>(geometry + model.indexOffset));
    return withWhiteMaterial(std::move(model));
}

} // namespace fxlab
