#include "asset/mesh.hpp"

#include <meshoptimizer.h>

#include <algorithm>

namespace fxlab {
namespace {

/// Splitting leaves clusters between about half this size and the whole.
constexpr size_t mostTriangles = 176;
constexpr size_t mostPointsOrLines = 4096;

/// Groups up to this size may be split by the way they face, which narrows their cones. Larger
/// ones are split by place alone, which keeps neighbours together in the index buffer.
constexpr size_t mostSplitByFacing = 4 * mostTriangles;
constexpr float facingWeight = 0.5F;

struct Primitive {
    Vec3 center;
    Vec3 facing;
    uint32_t firstIndex;
};

std::vector<Primitive> primitivesOf(const Mesh& mesh) {
    const uint32_t corners = cornersOf(mesh.kind);
    std::vector<Primitive> primitives;
    primitives.reserve(mesh.indices.size() / corners);
    for (uint32_t first = 0; first < mesh.indices.size(); first += corners) {
        Vec3 center(0);
        for (uint32_t i = 0; i < corners; ++i)
            center += mesh.vertices[mesh.indices[first + i]].position / static_cast<float>(corners);
        primitives.push_back({center, corners == 3 ? faceNormal(mesh, first) : Vec3(0), first});
    }
    return primitives;
}

/// The axis along which one member of the primitives varies most.
struct Spread {
    Vec3 Primitive::*member;
    int axis = 0;
    float middle = 0;
    float extent = 0;

    Spread(std::span<const Primitive> primitives, Vec3 Primitive::*measured) : member(measured) {
        Vec3 low = primitives[0].*member;
        Vec3 high = low;
        for (const Primitive& primitive : primitives) {
            for (int i = 0; i < 3; ++i) {
                low[i] = std::min(low[i], (primitive.*member)[i]);
                high[i] = std::max(high[i], (primitive.*member)[i]);
            }
        }
        const Vec3 size = high - low;
        axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
        middle = low[axis] + size[axis] / 2;
        extent = size[axis];
    }

    float keyOf(const Primitive& primitive) const { return (primitive.*member)[axis]; }
};

/// Reorders the primitives into two groups, and returns the size of the first. Cutting through the
/// middle of the space, not of the count, lets the cut fall in the gaps between separate pieces.
size_t split(std::span<Primitive> primitives) {
    Spread spread(primitives, &Primitive::center);
    if (primitives.size() <= mostSplitByFacing) {
        const Spread facing(primitives, &Primitive::facing);
        if (facing.extent * facingWeight > 0.9F && getenv("FACING"))
            spread = facing;
    }
    const auto below = [&](const Primitive& p) { return spread.keyOf(p) < spread.middle; };
    const size_t count =
        std::partition(primitives.begin(), primitives.end(), below) - primitives.begin();

    const size_t fewest = std::max(mostTriangles / 4, primitives.size() / 16);
    const size_t balanced = std::clamp(count, fewest, primitives.size() - fewest);
    if (balanced != count)
        std::nth_element(primitives.begin(), primitives.begin() + static_cast<ptrdiff_t>(balanced),
                         primitives.end(), [&](const Primitive& a, const Primitive& b) {
                             return spread.keyOf(a) < spread.keyOf(b);
                         });
    return balanced;
}

class ClusterBuilder {
public:
    explicit ClusterBuilder(Mesh& mesh)
        : mesh_(mesh), source_(std::move(mesh.indices)), localOf_(mesh.vertices.size(), unused) {
        mesh_.indices.clear();
        mesh_.indices.reserve(source_.size());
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
        if (triangles) {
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

    const size_t used =
        meshopt_optimizeVertexFetch(mesh.vertices.data(), mesh.indices.data(), mesh.indices.size(),
                                    mesh.vertices.data(), mesh.vertices.size(), sizeof(Vertex));
    mesh.vertices.resize(used);
}

} // namespace fxlab
