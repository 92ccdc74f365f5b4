#include "asset/memory.hpp"
#include "asset/mesh.hpp"

#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fxlab {
namespace {

constexpr Vec3 zero(0);

/// Leaves out the indices of an unfinished triangle, and those of points and lines.
size_t triangleCorners(const Mesh& mesh) {
    return mesh.kind == PartKind::Triangles ? mesh.indices.size() / 3 * 3 : 0;
}

/// Weighting by this makes the result independent of how a surface was cut into triangles.
float angleAt(const Mesh& mesh, size_t corner) {
    const auto position = [&](size_t step) {
        return mesh.vertices[mesh.indices[corner - corner % 3 + (corner + step) % 3]].position;
    };
    const glm::dvec3 a(position(1) - position(0));
    const glm::dvec3 b(position(2) - position(0));
    const double lengths = std::sqrt(glm::dot(a, a) * glm::dot(b, b));
    const double cosine = lengths > 0 ? glm::dot(a, b) / lengths : 0;
    return std::acos(std::clamp(static_cast<float>(cosine), -1.0F, 1.0F));
}

/// Lets the corners that share a vertex give it different values, by copying it as needed.
template <class Value>
class VertexSplitter {
public:
    explicit VertexSplitter(Mesh& mesh)
        : mesh_(mesh), uses_(largeVector<Use>(mesh.vertices.size(), Use{})) {}

    /// Points the corner at a vertex that serves only corners with this value, and returns it.
    Vertex& assign(size_t corner, const Value& value) {
        uint32_t& index = mesh_.indices[corner];
        if (!uses_[index].taken)
            uses_[index] = {value, true};
        else
            index = findOrCopy(index, value);
        return mesh_.vertices[index];
    }

private:
    struct Use {
        Value value{};
        bool taken = false;
        uint32_t nextCopy = 0; ///< The newest comes first; 0 ends the list.
    };

    uint32_t findOrCopy(uint32_t original, const Value& value) {
        // Searching all the copies of the hub of a large fan would take quadratic time.
        constexpr int longestSearch = 16;
        uint32_t candidate = original;
        for (int step = 0; step < longestSearch; ++step) {
            if (uses_[candidate].value == value)
                return candidate;
            candidate = uses_[candidate].nextCopy;
            if (candidate == 0)
                break;
        }
        const auto copy = static_cast<uint32_t>(uses_.size());
        uses_.push_back({value, true, uses_[original].nextCopy});
        uses_[original].nextCopy = copy;
        mesh_.vertices.push_back(mesh_.vertices[original]);
        return copy;
    }

    Mesh& mesh_;
    std::vector<Use> uses_;
};

/// The corners, sorted so that those at one position are together.
struct CornersByPosition {
    std::vector<uint32_t> corners;
    std::vector<uint32_t> starts; ///< Of each group, and then the end.

    explicit CornersByPosition(const Mesh& mesh)
        : corners(largeVector<uint32_t>(mesh.indices.size())),
          starts(largeVector<uint32_t>(mesh.vertices.size() + 1)) {
        const std::vector<uint32_t> group = findFirstEqual(mesh.vertices, sizeof(Vec3));
        for (const uint32_t index : mesh.indices)
            ++starts[group[index]];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (auto corner = static_cast<uint32_t>(corners.size()); corner-- > 0;)
            corners[--starts[group[mesh.indices[corner]]]] = corner;
    }
};

/// Where u grows on a triangle, and 1 or -1 for a mirrored texture; zero if the uvs have no area.
Vec4 faceTangent(const Mesh& mesh, size_t first, uint32_t uvSet) {
    const Vertex& a = mesh.vertices[mesh.indices[first]];
    const Vertex& b = mesh.vertices[mesh.indices[first + 1]];
    const Vertex& c = mesh.vertices[mesh.indices[first + 2]];
    const Vec2 toB = b.uv[uvSet] - a.uv[uvSet];
    const Vec2 toC = c.uv[uvSet] - a.uv[uvSet];
    const float area = toB.x * toC.y - toC.x * toB.y;
    if (!(std::abs(area) > 0))
        return Vec4(0);
    const Vec3 edgeB = b.position - a.position;
    const Vec3 edgeC = c.position - a.position;
    const float turn = area > 0 ? 1 : -1;
    // The winding of a two-sided face may disagree with its normals, and they decide.
    const bool backwards = glm::dot(glm::cross(edgeB, edgeC), a.normal + b.normal + c.normal) < 0;
    return {unitOr(edgeB * toC.y - edgeC * toB.y, zero) * turn, backwards ? -turn : turn};
}

Vec3 squareTo(const Vec3& normal, const Vec3& direction) {
    return direction - normal * glm::dot(normal, direction);
}

} // namespace

Vec3 unitOr(const Vec3& vector, const Vec3& fallback) {
    // In doubles, since the squares of a small triangle's cross product are too small for floats.
    const glm::dvec3 wide(vector);
    const double length = glm::length(wide);
    return length > 0 && std::isfinite(length) ? Vec3(wide * (1 / length)) : fallback;
}

Vec3 faceNormal(const Mesh& mesh, size_t first) {
    const auto position = [&](size_t i) { return mesh.vertices[mesh.indices[first + i]].position; };
    return unitOr(glm::cross(position(1) - position(0), position(2) - position(0)), zero);
}

Vec3 binormalOf(const Vertex& vertex) {
    return glm::cross(vertex.normal, Vec3(vertex.tangent)) * vertex.tangent.w;
}

void generateCreasedNormals(Mesh& mesh, float creaseAngle) {
    std::vector<bool> lacking;
    for (const Vertex& vertex : mesh.vertices)
        lacking.push_back(vertex.normal == zero);
    if (triangleCorners(mesh) == 0 || std::count(lacking.begin(), lacking.end(), true) == 0)
        return;

    auto faces = largeVector(mesh.indices.size() / 3, zero);
    for (size_t face = 0; face < faces.size(); ++face)
        faces[face] = faceNormal(mesh, 3 * face);
    const CornersByPosition sorted(mesh);
    const float leastCosine = std::cos(creaseAngle);
    constexpr size_t mostSmoothed = 256; // The work is quadratic in the corners at a position.

    const auto groupOf = [&](uint32_t corner) {
        return mesh.smoothingGroups.empty() ? smoothByAngle : mesh.smoothingGroups[corner / 3];
    };
    const auto areSmooth = [&](uint32_t a, uint32_t b) {
        return groupOf(a) == groupOf(b) && groupOf(a) != neverSmooth &&
               (groupOf(a) != smoothByAngle || glm::dot(faces[a / 3], faces[b / 3]) >= leastCosine);
    };

    VertexSplitter<Vec3> splitter(mesh);
    std::vector<Vec3> weighted;
    Vec3 lastSum = zero;
    Vec3 normal = zero;
    for (size_t group = 0; group + 1 < sorted.starts.size(); ++group) {
        const std::span corners(sorted.corners.data() + sorted.starts[group],
                                sorted.corners.data() + sorted.starts[group + 1]);
        weighted.clear();
        if (creaseAngle > 0 && corners.size() <= mostSmoothed)
            for (const uint32_t corner : corners)
                weighted.push_back(faces[corner / 3] * angleAt(mesh, corner));
        for (const uint32_t corner : corners) {
            const Vec3& face = faces[corner / 3];
            if (!lacking[mesh.indices[corner]] || face == zero)
                continue;
            Vec3 sum(0);
            for (size_t i = 0; i < weighted.size(); ++i)
                if (areSmooth(corner, corners[i]))
                    sum += weighted[i];
            // On a smooth surface, all the corners at a position have the same sum.
            if (sum != lastSum || sum == zero)
                normal = unitOr(sum, face);
            lastSum = sum;
            splitter.assign(corner, normal).normal = normal;
        }
    }
}

void generateNormals(Mesh& mesh) {
    if (std::ranges::none_of(mesh.vertices, [](const Vertex& v) { return v.normal == zero; }))
        return;
    auto sums = largeVector(mesh.vertices.size(), zero);
    for (size_t corner = 0; corner < triangleCorners(mesh); ++corner)
        if (const uint32_t index = mesh.indices[corner]; mesh.vertices[index].normal == zero)
            sums[index] += faceNormal(mesh, corner - corner % 3) * angleAt(mesh, corner);
    for (size_t i = 0; i < sums.size(); ++i)
        if (mesh.vertices[i].normal == zero)
            mesh.vertices[i].normal = unitOr(sums[i], {0, 1, 0});
}

void splitMirroredVertices(Mesh& mesh, uint32_t uvSet) {
    VertexSplitter<float> splitter(mesh);
    for (size_t first = 0; first < triangleCorners(mesh); first += 3) {
        const float handedness = faceTangent(mesh, first, uvSet).w;
        for (size_t corner = first; corner < first + 3; ++corner)
            if (handedness != 0 && mesh.vertices[mesh.indices[corner]].tangent.w == 0)
                splitter.assign(corner, handedness);
    }
}

void generateTangents(Mesh& mesh, uint32_t uvSet) {
    auto sums = largeVector(mesh.vertices.size(), Vec4(0));
    for (size_t first = 0; first < triangleCorners(mesh); first += 3) {
        const Vec4 tangent = faceTangent(mesh, first, uvSet);
        for (size_t corner = first; corner < first + 3 && tangent.w != 0; ++corner)
            sums[mesh.indices[corner]] += tangent * angleAt(mesh, corner);
    }
    for (size_t i = 0; i < sums.size(); ++i) {
        Vertex& vertex = mesh.vertices[i];
        if (vertex.tangent.w != 0)
            continue;
        Vec3 tangent = squareTo(vertex.normal, unitOr(Vec3(sums[i]), zero));
        if (glm::dot(tangent, tangent) < 1e-4F)
            tangent = squareTo(vertex.normal,
                               std::abs(vertex.normal.x) < 0.9F ? Vec3(1, 0, 0) : Vec3(0, 0, 1));
        vertex.tangent = Vec4(unitOr(tangent, {1, 0, 0}), sums[i].w < 0 ? -1 : 1);
    }
}

} // namespace fxlab
