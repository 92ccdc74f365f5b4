#include "asset/memory.hpp"
#include "asset/mesh.hpp"

#include <glm/common.hpp>
#include <meshoptimizer.h>

#include <algorithm>

namespace fxlab {
namespace {

/// Splitting leaves clusters between a quarter of this size and the whole.
constexpr size_t mostTriangles = 176;
constexpr size_t mostPointsOrLines = 4096;

struct Primitive {
    Vec3 center;
    uint32_t firstIndex;
};

std::vector<Primitive> primitivesOf(const Mesh& mesh) {
    const uint32_t corners = cornersOf(mesh.kind);
    auto primitives = withRoomFor<Primitive>(mesh.indices.size() / corners);
    for (uint32_t first = 0; first < mesh.indices.size(); first += corners) {
        Vec3 center(0);
        for (uint32_t i = 0; i < corners; ++i)
            center += mesh.vertices[mesh.indices[first + i]].position / static_cast<float>(corners);
        primitives.push_back({center, first});
    }
    return primitives;
}

/// Reorders the primitives into two groups, and returns the size of the first. Cutting through the
/// middle of the space, not of the count, lets the cut fall in the gaps between separate pieces.
size_t split(std::span<Primitive> primitives) {
    Vec3 low = primitives[0].center;
    Vec3 high = low;
    for (const Primitive& primitive : primitives) {
        low = glm::min(low, primitive.center);
        high = glm::max(high, primitive.center);
    }
    const Vec3 size = high - low;
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float middle = low[axis] + size[axis] / 2;
    const auto isBelow = [&](const Primitive& p) { return p.center[axis] < middle; };
    const size_t below =
        std::partition(primitives.begin(), primitives.end(), isBelow) - primitives.begin();

    const size_t fewest = std::max(mostTriangles / 4, primitives.size() / 16);
    const size_t count = std::clamp(below, fewest, primitives.size() - fewest);
    if (count != below)
        std::nth_element(primitives.begin(), primitives.begin() + static_cast<ptrdiff_t>(count),
                         primitives.end(), [&](const Primitive& a, const Primitive& b) {
                             return a.center[axis] < b.center[axis];
                         });
    return count;
}

class ClusterBuilder {
public:
    explicit ClusterBuilder(Mesh& mesh)
        : mesh_(mesh), source_(std::move(mesh.indices)), localOf_(mesh.vertices.size(), unused) {
        mesh_.indices = withRoomFor<uint32_t>(source_.size());
    }

    void add(std::span<Primitive> primitives) {
        const size_t most = mesh_.kind == PartKind::Triangles ? mostTriangles : mostPointsOrLines;
        if (primitives.size() <= most) {
            addCluster(primitives);
            return;
        }
        const size_t count = split(primitives);
        add(primitives.first(count));
        add(primitives.subspan(count));
    }

private:
    static constexpr uint32_t unused = ~0U;

    /// Numbers the cluster's vertices from zero, since meshoptimizer's work grows with the range.
    void gather(std::span<const Primitive> primitives) {
        for (const uint32_t vertex : used_)
            localOf_[vertex] = unused;
        used_.clear();
        local_.clear();
        for (const Primitive& primitive : primitives) {
            for (uint32_t i = 0; i < cornersOf(mesh_.kind); ++i) {
                const uint32_t vertex = source_[primitive.firstIndex + i];
                if (localOf_[vertex] == unused) {
                    localOf_[vertex] = static_cast<uint32_t>(used_.size());
                    used_.push_back(vertex);
                }
                local_.push_back(localOf_[vertex]);
            }
        }
    }

    void addCluster(std::span<const Primitive> primitives) {
        gather(primitives);
        const bool triangles = mesh_.kind == PartKind::Triangles;
        if (triangles)
            meshopt_optimizeVertexCache(local_.data(), local_.data(), local_.size(), used_.size());

        Cluster cluster{static_cast<uint32_t>(mesh_.indices.size()),
                        static_cast<uint32_t>(local_.size())};
        for (const uint32_t index : local_)
            mesh_.indices.push_back(used_[index]);
        for (const uint32_t vertex : used_)
            cluster.bounds.add(mesh_.vertices[vertex].position);
        // meshoptimizer aborts if the square of a triangle's area overflows a float.
        if (const Vec3 size = cluster.bounds.size();
            triangles && std::max({size.x, size.y, size.z}) < 1e9F) {
            const meshopt_Bounds cone = meshopt_computeClusterBounds(
                &mesh_.indices[cluster.firstIndex], cluster.indexCount,
                &mesh_.vertices[0].position.x, mesh_.vertices.size(), sizeof(Vertex));
            cluster.coneAxis =
                unitOr({cone.cone_axis[0], cone.cone_axis[1], cone.cone_axis[2]}, Vec3(0));
            if (cluster.coneAxis != Vec3(0) && cone.cone_cutoff < 1)
                cluster.coneCutoff = cone.cone_cutoff;
        }
        mesh_.clusters.push_back(cluster);
    }

    Mesh& mesh_;
    std::vector<uint32_t> source_;
    std::vector<uint32_t> localOf_; ///< By vertex.
    std::vector<uint32_t> used_;    ///< By local number.
    std::vector<uint32_t> local_;
};

} // namespace

void buildClusters(Mesh& mesh) {
    std::vector<Primitive> primitives = primitivesOf(mesh);
    ClusterBuilder(mesh).add(primitives);
}

} // namespace fxlab
