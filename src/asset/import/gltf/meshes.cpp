#include "asset/import/gltf/accessors.hpp"
#include "asset/import/parts.hpp"
#include "asset/memory.hpp"
#include "base/limits.hpp"

#include <glm/ext/matrix_double4x4.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include <numeric>

namespace fxlab::gltf {
namespace {

enum Mode : uint8_t { Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan };

/// Strips, loops and fans as lists.
std::vector<uint32_t> asList(std::vector<uint32_t> indices, uint64_t mode) {
    if (mode == Points || mode == Lines || mode == Triangles)
        return indices;
    if (mode == LineLoop && indices.size() >= 2)
        indices.push_back(indices.front());
    std::vector<uint32_t> list;
    for (size_t i = mode < Triangles ? 1 : 2; i < indices.size(); ++i) {
        if (mode < Triangles)
            list.insert(list.end(), {indices[i - 1], indices[i]});
        else if (mode == TriangleFan)
            list.insert(list.end(), {indices[0], indices[i - 1], indices[i]});
        else
            list.insert(list.end(), {indices[i - 2], indices[i - 1 + i % 2], indices[i - i % 2]});
    }
    return list;
}

/// A primitive with its morph targets applied, in the file's own axes.
struct PrimitiveData {
    Mesh mesh;
    std::vector<Mat4> skin; ///< For each vertex, the blend of its joints; empty if it has none.
};

/// From the file's axes to ours.
Mat4 mirrored(Mat4 transform) {
    for (int column = 0; column < 4; ++column)
        transform[column].z = -transform[column].z;
    return transform;
}

Vertex placeVertex(Vertex vertex, const Mat4& transform, const glm::mat3& forNormals) {
    // The file's bitangent points up the texture.
    const Vec3 tangent(vertex.tangent);
    const Vec3 down = -glm::cross(vertex.normal, tangent) * vertex.tangent.w;
    // Adding zero turns -0 into 0, so that equal vertices have equal bits.
    vertex.position = Vec3(transform * Vec4(vertex.position, 1)) + 0.0F;
    vertex.normal = unitOr(forNormals * vertex.normal, Vec3(0)) + 0.0F;
    const glm::mat3 linear(transform);
    vertex.tangent =
        tangent == Vec3(0) ? Vec4(0) : tangentFrom(vertex.normal, linear * tangent, linear * down);
    return vertex;
}

void appendPlaced(Mesh& mesh, const PrimitiveData& data, const Mat4& world) {
    const auto firstVertex = static_cast<uint32_t>(mesh.vertices.size());
    const size_t firstIndex = mesh.indices.size();
    Mat4 transform = mirrored(world);
    glm::mat3 forNormals = normalTransform(transform);
    for (size_t i = 0; i < data.mesh.vertices.size(); ++i) {
        if (!data.skin.empty()) {
            transform = mirrored(data.skin[i]);
            forNormals = normalTransform(transform);
        }
        mesh.vertices.push_back(placeVertex(data.mesh.vertices[i], transform, forNormals));
    }
    for (const uint32_t index : data.mesh.indices)
        mesh.indices.push_back(firstVertex + index);
    // Our own mirror turns the triangles inside out, unless the file has one that cancels it.
    if (glm::determinant(glm::dmat4(transform)) <= 0)
        reverseWinding(mesh, firstIndex);
    mesh.hasColors |= data.mesh.hasColors;
    mesh.hasSecondUv |= data.mesh.hasSecondUv;
}

class MeshReader {
public:
    MeshReader(Document& document, std::span<const PlacedNode> nodes)
        : document_(document), nodes_(nodes) {}

    ParsedModel read() {
        draco_ = decodeDraco(document_, countPrimitives());
        vertices_ = indices_ = 0; // They are counted again, since Draco's data may hold more.
        for (const PlacedNode& node : nodes_) {
            const std::vector<Mat4> places = placesOf(node);
            for (const Json& primitive : primitivesOf(node)) {
                const PrimitiveData data = readPrimitive(primitive, node);
                if (data.mesh.indices.empty())
                    continue;
                count(data.mesh.vertices.size(), data.mesh.indices.size(), places.size());
                Mesh& mesh = meshFor(member(primitive, "material"), data.mesh.kind);
                for (const Mat4& world : places)
                    appendPlaced(mesh, data, world);
            }
        }
        return std::move(model_);
    }

private:
    Mesh& meshFor(const Json& materialIndex, PartKind kind) {
        const Json& json = document_.follow("materials", materialIndex);
        const auto material =
            materials_.emplace(json.is_null() ? nullptr : &json, model_.materials.size());
        if (material.second)
            model_.materials.push_back(readMaterial(document_, json));
        const uint32_t index = material.first->second;
        const auto mesh = meshes_.emplace(std::pair(index, kind), model_.meshes.size());
        if (mesh.second)
            model_.meshes.push_back({kind, index});
        return model_.meshes[mesh.first->second];
    }

    const Json& meshOf(const PlacedNode& node) const {
        return document_.follow("meshes", member(*node.json, "mesh"));
    }

    std::span<const Json> primitivesOf(const PlacedNode& node) const {
        return itemsOf(member(meshOf(node), "primitives"));
    }

    static const Json& instancingOf(const PlacedNode& node) {
        return member(extension(*node.json, "EXT_mesh_gpu_instancing"), "attributes");
    }

    uint64_t instanceCount(const PlacedNode& node) const {
        const Json& attributes = instancingOf(node);
        const uint64_t count = attributes.empty() ? 1 : countOf(document_, attributes.front());
        if (count > limits::placedInstances)
            fail(document_.at(), "a node has {} instances; the limit is {}", count,
                 limits::placedInstances);
        return count;
    }

    /// Nothing counts as less than one, so that the limits bound the work too.
    void count(uint64_t vertices, uint64_t indices, uint64_t instances) {
        vertices_ += std::max<uint64_t>(vertices, 1) * std::max<uint64_t>(instances, 1);
        indices_ += indices * std::max<uint64_t>(instances, 1);
        requireWithinLimits(vertices_, indices_, document_.at());
    }

    /// Checks what the scene declares against the limits, before any mesh data is read.
    std::set<const Json*> countPrimitives() {
        std::set<const Json*> used;
        for (const PlacedNode& node : nodes_) {
            for (const Json& primitive : primitivesOf(node)) {
                used.insert(&primitive);
                count(countOf(document_, member(member(primitive, "attributes"), "POSITION")),
                      countOf(document_, member(primitive, "indices")), instanceCount(node));
            }
        }
        return used;
    }

    /// The world transform of each instance.
    std::vector<Mat4> placesOf(const PlacedNode& node) {
        const Json& attributes = instancingOf(node);
        if (attributes.empty() || primitivesOf(node).empty())
            return {node.world};
        std::vector<Mat4> places(instanceCount(node));
        const auto read = [&](const char* name) {
            return sized(readElements(document_, member(attributes, name)), places.size(), name);
        };
        const Elements moves = read("TRANSLATION"), turns = read("ROTATION"),
                       scales = read("SCALE");
        for (size_t i = 0; i < places.size(); ++i)
            places[i] = node.world * composeTransform(valueOr(moves, i, Vec4(0)),
                                                      valueOr(turns, i, {0, 0, 0, 1}),
                                                      valueOr(scales, i, Vec4(1)));
        if (!member(attributes, "_COLOR_0").is_null())
            document_.leftOut.insert("the colours of instances");
        return places;
    }

    static Vec4 valueOr(const Elements& elements, size_t index, const Vec4& fallback) {
        return elements.values.empty() ? fallback : elements.at(index, fallback);
    }

    /// Elements that are there at all must be enough.
    Elements sized(Elements elements, size_t count, std::string_view name) const {
        if (!elements.values.empty() && elements.size() < count)
            fail(document_.at(), "the accessor of {} has {} elements and needs {}", name,
                 elements.size(), count);
        return elements;
    }

    /// With the morph targets at their default weights.
    Elements readAttribute(const Json& primitive, const PlacedNode& node, const std::string& name,
                           size_t count) {
        const auto draco = draco_.find(&primitive);
        Elements base = sized(
            draco != draco_.end() && draco->second.attributes.contains(name)
                ? draco->second.attributes.at(name)
                : readElements(document_, member(member(primitive, "attributes"), name.c_str())),
            count, name);
        const Json& own = member(*node.json, "weights");
        const auto weights = itemsOf(own.is_array() ? own : member(meshOf(node), "weights"));
        const auto targets = itemsOf(member(primitive, "targets"));
        for (size_t t = 0; t < std::min(weights.size(), targets.size()); ++t) {
            const float weight = numberOr(weights[t], 0);
            if (weight == 0)
                continue;
            const Elements change =
                sized(readElements(document_, member(targets[t], name.c_str())), base.size(), name);
            for (size_t i = 0; i < std::min(base.size(), change.size()); ++i)
                for (size_t c = 0; c < std::min(base.components, change.components); ++c)
                    base.values[i * base.components + c] +=
                        weight * change.values[i * change.components + c];
        }
        return base;
    }

    void readVertices(Mesh& mesh, const Json& primitive, const PlacedNode& node) {
        const Elements positions = readAttribute(primitive, node, "POSITION", 0);
        mesh.vertices.resize(positions.size());
        for (size_t i = 0; i < positions.size(); ++i)
            mesh.vertices[i].position = positions.at(i);
        const auto fill = [&](const char* name, const Vec4& fallback, const auto& store) {
            const Elements elements = readAttribute(primitive, node, name, positions.size());
            for (size_t i = 0; i < std::min(positions.size(), elements.size()); ++i)
                store(mesh.vertices[i], finiteOr(elements.at(i, fallback), fallback));
            return !elements.values.empty();
        };
        fill("NORMAL", Vec4(0), [](Vertex& v, const Vec4& x) { v.normal = x; });
        fill("TANGENT", {0, 0, 0, 1}, [](Vertex& v, const Vec4& x) { v.tangent = x; });
        fill("TEXCOORD_0", Vec4(0), [](Vertex& v, const Vec4& x) { v.uv[0] = x; });
        mesh.hasSecondUv =
            fill("TEXCOORD_1", Vec4(0), [](Vertex& v, const Vec4& x) { v.uv[1] = x; });
        mesh.hasColors = fill("COLOR_0", Vec4(1), [](Vertex& v, const Vec4& x) { v.color = x; });
    }

    void readPrimitiveIndices(Mesh& mesh, const Json& primitive) {
        uint64_t mode = wholeOr(member(primitive, "mode"), Triangles);
        if (mode > TriangleFan)
            fail(document_.at(), "a primitive has the unknown mode {}", mode);
        std::vector<uint32_t> indices;
        if (const auto draco = draco_.find(&primitive); draco != draco_.end()) {
            indices = draco->second.indices;
            mode = Triangles;
        } else if (const Json& accessor = member(primitive, "indices"); !accessor.is_null()) {
            indices = readIndices(document_, accessor);
        } else {
            indices.resize(mesh.vertices.size());
            std::iota(indices.begin(), indices.end(), 0);
        }
        mesh.kind = mode == Points     ? PartKind::Points
                    : mode < Triangles ? PartKind::Lines
                                       : PartKind::Triangles;
        indices = asList(std::move(indices), mode);
        const size_t corners = cornersOf(mesh.kind);
        const auto isVertex = [&](uint32_t index) { return index < mesh.vertices.size(); };
        for (size_t first = 0; first + corners <= indices.size(); first += corners) {
            const auto one = std::span(indices).subspan(first, corners);
            if (std::ranges::all_of(one, isVertex))
                mesh.indices.insert(mesh.indices.end(), one.begin(), one.end());
            else
                document_.leftOut.insert("primitives whose indices are out of range");
        }
    }

    /// For each joint, from the mesh to the world.
    const std::vector<Mat4>& jointsOf(const Json& skin) {
        const auto [entry, isNew] = joints_.try_emplace(&skin);
        if (!isNew)
            return entry->second;
        if (worlds_.empty())
            worlds_ = placeAllNodes(document_);
        const auto joints = itemsOf(member(skin, "joints"));
        const Elements binds = sized(readElements(document_, member(skin, "inverseBindMatrices")),
                                     joints.size(), "inverseBindMatrices");
        for (size_t i = 0; i < joints.size(); ++i) {
            const auto world = worlds_.find(&document_.follow("nodes", joints[i]));
            const bool bound = binds.components == 16 && i < binds.size();
            entry->second.push_back((world == worlds_.end() ? Mat4(1) : world->second) *
                                    (bound ? loadAt<Mat4>(&binds.values[16 * i]) : Mat4(1)));
        }
        return entry->second;
    }

    std::vector<Mat4> readSkin(const Json& primitive, const PlacedNode& node, size_t count) {
        const Json& json = document_.follow("skins", member(*node.json, "skin"));
        std::vector<Mat4> skin;
        for (int set = 0; !json.is_null(); ++set) {
            const Elements indices =
                readAttribute(primitive, node, fmt::format("JOINTS_{}", set), count);
            const Elements weights =
                readAttribute(primitive, node, fmt::format("WEIGHTS_{}", set), count);
            if (indices.values.empty() || weights.values.empty())
                break;
            const std::vector<Mat4>& joints = jointsOf(json);
            skin.resize(count, Mat4(0));
            for (size_t i = 0; i < count; ++i)
                for (int c = 0; c < 4; ++c)
                    if (const double joint = indices.at(i)[c];
                        joint >= 0 && joint < static_cast<double>(joints.size()))
                        skin[i] += joints[static_cast<size_t>(joint)] * weights.at(i)[c];
        }
        for (Mat4& blend : skin)
            blend = blend[3][3] > 0 ? blend / blend[3][3] : node.world;
        return skin;
    }

    PrimitiveData readPrimitive(const Json& primitive, const PlacedNode& node) {
        PrimitiveData data;
        readVertices(data.mesh, primitive, node);
        if (data.mesh.vertices.empty())
            return data;
        readPrimitiveIndices(data.mesh, primitive);
        data.skin = readSkin(primitive, node, data.mesh.vertices.size());
        return data;
    }

    Document& document_;
    std::span<const PlacedNode> nodes_;
    ParsedModel model_{.creaseAngle = 0};
    std::map<const Json*, uint32_t> materials_;
    std::map<std::pair<uint32_t, PartKind>, size_t> meshes_;
    std::map<const Json*, DracoPrimitive> draco_;
    std::map<const Json*, Mat4> worlds_;
    std::map<const Json*, std::vector<Mat4>> joints_; ///< By skin.
    uint64_t vertices_ = 0;
    uint64_t indices_ = 0;
};

} // namespace

ParsedModel readMeshes(Document& document, std::span<const PlacedNode> nodes) {
    return MeshReader(document, nodes).read();
}

} // namespace fxlab::gltf
