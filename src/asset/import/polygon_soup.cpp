#include "asset/import/polygon_soup.hpp"

#include "asset/import/parts.hpp"
#include "asset/import/triangulate.hpp"
#include "asset/memory.hpp"
#include "asset/texels.hpp"

#include <cmath>
#include <tuple>

namespace fxlab {
namespace {

/// Grows a list as push_back would, but in huge pages.
template <class T>
void makeRoom(std::vector<T>& values, size_t more) {
    if (values.size() + more <= values.capacity())
        return;
    std::vector<T> larger = withRoomFor<T>(2 * (values.size() + more));
    larger.insert(larger.end(), values.begin(), values.end());
    values = std::move(larger);
}

} // namespace

uint32_t PolygonSoup::vertexFor(SoupPart& part, const Corner& corner) {
    // This only saves memory: whatever it misses is joined later.
    constexpr int longestSearch = 8;
    const size_t place = corner.position;
    if (place >= newest_.size() && place < positions.size())
        newest_.resize(positions.size(), none);
    const uint32_t newest = place < newest_.size() ? newest_[place] : none;
    uint32_t candidate = newest;
    for (int step = 0; step < longestSearch && candidate < part.corners.size(); ++step) {
        if (part.corners[candidate] == corner)
            return candidate;
        candidate = part.older[candidate];
    }
    requireWithinLimits(++vertexCount_, 0, at_);
    const auto added = static_cast<uint32_t>(part.corners.size());
    makeRoom(part.corners, 1);
    makeRoom(part.older, 1);
    part.corners.push_back(corner);
    part.older.push_back(newest);
    if (place < newest_.size())
        newest_[place] = added;
    return added;
}

void PolygonSoup::addPolygon(std::span<const Corner> corners) {
    if (corners.empty())
        return;
    const size_t count = corners.size();
    const PartKind kind = count == 1   ? PartKind::Points
                          : count == 2 ? PartKind::Lines
                                       : PartKind::Triangles;
    requireWithinLimits(0, indexCount_ += count < 3 ? count : 3 * (count - 2), at_);
    SoupPart& part = parts_[{material, kind}];
    std::vector<uint32_t>& indices = part.mesh.indices;
    makeRoom(indices, 3 * count);
    const auto first = static_cast<uint32_t>(indices.size());
    for (size_t i = 0; i < count; ++i) {
        if (i >= 3)
            indices.insert(indices.end(), {indices[first], indices.back()});
        indices.push_back(vertexFor(part, corners[i]));
    }
    if (count > 3)
        part.fans.push_back({first, static_cast<uint32_t>(count)});

    std::vector<uint32_t>& groups = part.mesh.smoothingGroups;
    if (count >= 3 && (smoothingGroup != smoothByAngle || !groups.empty())) {
        groups.resize(first / 3, smoothByAngle);
        groups.resize(indices.size() / 3, smoothingGroup);
    }
}

Vertex PolygonSoup::vertexAt(const Corner& corner) const {
    // Adding zero turns -0 into 0, so that equal vertices have equal bits.
    constexpr Vec3 mirror(1, 1, -1);
    Vertex vertex{Vec3(NAN)};
    if (corner.position < positions.size())
        vertex.position = positions[corner.position] * mirror + 0.0F;
    if (corner.normal < normals.size())
        vertex.normal = unitOr(normals[corner.normal] * mirror, Vec3(0)) + 0.0F;
    if (corner.uv < uvs.size())
        vertex.uv[0] = finiteOr(Vec2(uvs[corner.uv].x, 1 - uvs[corner.uv].y), Vec2(0));
    if (corner.color < colors.size()) {
        const Vec4& color = colors[corner.color];
        vertex.color = finiteOr(
            Vec4(srgbToLinear(color.r), srgbToLinear(color.g), srgbToLinear(color.b), color.a),
            Vec4(1));
    }
    return vertex;
}

std::vector<Mesh> PolygonSoup::takeMeshes(LoadLog& log) {
    std::vector<Mesh> meshes;
    Triangulator triangulator;
    for (auto& [key, part] : parts_) {
        Mesh& mesh = meshes.emplace_back(std::move(part.mesh));
        std::tie(mesh.material, mesh.kind) = key;
        // With room for those that creases and mirrored textures may add.
        mesh.vertices = withRoomFor<Vertex>(part.corners.size() + part.corners.size() / 8);
        for (const Corner& corner : part.corners) {
            mesh.vertices.push_back(vertexAt(corner));
            mesh.hasColors |= corner.color < colors.size();
        }
        for (const Fan& fan : part.fans)
            triangulator.mendFan(
                mesh.vertices,
                std::span(mesh.indices).subspan(fan.firstIndex, 3 * (fan.corners - 2)));
        reverseWinding(mesh);
        part = {};
    }
    if (triangulator.gaveUp())
        log.warn(at_, "some concave polygons have too many corners to be filled exactly; "
                      "export the model as triangles");
    *this = PolygonSoup(at_);
    return meshes;
}

} // namespace fxlab
