#include "asset/mesh.hpp"

#include "asset/memory.hpp"
#include "base/limits.hpp"

#include <meshoptimizer.h>

namespace fxlab {
namespace {

/// `makeRemap` fills in each vertex's new place, and returns how many places there are.
template <class MakeRemap>
void remapVertices(Mesh& mesh, const MakeRemap& makeRemap) {
    // meshoptimizer insists on whole triangles, even where it only looks at single indices.
    const size_t indexCount = mesh.indices.size();
    mesh.indices.resize(roundUp(indexCount, 3), mesh.indices.front());
    std::vector<uint32_t> remap(mesh.vertices.size());
    const size_t count = makeRemap(remap.data());
    std::vector<Vertex> vertices;
    vertices.reserve(count + count / 8); // Room for those that generating a frame may add.
    vertices.resize(count);
    meshopt_remapVertexBuffer(vertices.data(), mesh.vertices.data(), mesh.vertices.size(),
                              sizeof(Vertex), remap.data());
    mesh.vertices = std::move(vertices);
    mesh.indices.resize(indexCount);
    for (uint32_t& index : mesh.indices)
        index = remap[index];
}

Model layOut(std::span<const Mesh> meshes) {
    Model model;
    bool colors = false;
    bool secondUv = false;
    for (const Mesh& mesh : meshes) {
        model.vertexCount += static_cast<uint32_t>(mesh.vertices.size());
        model.indexCount += static_cast<uint32_t>(mesh.indices.size());
        colors |= mesh.hasColors;
        secondUv |= mesh.hasSecondUv;
    }
    model.streams = {{"POSITION", 0, 3},
                     {"NORMAL", 0, 3},
                     {"TEXCOORD", 0, 2},
                     {"TANGENT", 0, 4},
                     {"BINORMAL", 0, 3}};
    if (colors)
        model.streams.push_back({"COLOR", 0, 4});
    if (secondUv)
        model.streams.push_back({"TEXCOORD", 1, 2});
    return model;
}

template <class Read>
void fillStream(std::span<const Mesh> meshes, const VertexStream* stream, uint8_t* geometry,
                const Read& read) {
    if (!stream)
        return;
    uint8_t* at = geometry + stream->offset;
    for (const Mesh& mesh : meshes) {
        for (const Vertex& vertex : mesh.vertices) {
            const auto value = read(vertex);
            storeAt(at, value);
            at += sizeof(value);
        }
    }
}

void addPart(Model& model, const Mesh& mesh, uint32_t firstIndex) {
    Part part{.kind = mesh.kind,
              .material = mesh.material,
              .firstIndex = firstIndex,
              .indexCount = static_cast<uint32_t>(mesh.indices.size()),
              .firstCluster = static_cast<uint32_t>(model.clusters.size())};
    for (const Vertex& vertex : mesh.vertices)
        part.bounds.add(vertex.position);
    if (mesh.clusters.empty())
        model.clusters.push_back({firstIndex, part.indexCount, part.bounds});
    for (Cluster cluster : mesh.clusters) {
        cluster.firstIndex += firstIndex;
        model.clusters.push_back(cluster);
    }
    part.clusterCount = static_cast<uint32_t>(model.clusters.size()) - part.firstCluster;
    model.bounds.add(part.bounds);
    model.parts.push_back(part);
}

} // namespace

void joinVertices(Mesh& mesh) {
    remapVertices(mesh, [&](uint32_t* remap) {
        return meshopt_generateVertexRemap(remap, mesh.indices.data(), mesh.indices.size(),
                                           mesh.vertices.data(), mesh.vertices.size(),
                                           sizeof(Vertex));
    });
}

void orderVerticesByUse(Mesh& mesh) {
    remapVertices(mesh, [&](uint32_t* remap) {
        return meshopt_optimizeVertexFetchRemap(remap, mesh.indices.data(), mesh.indices.size(),
                                                mesh.vertices.size());
    });
}

void requireWithinLimits(uint64_t vertices, uint64_t indices, const Location& at) {
    if (vertices > limits::vertices)
        fail(at, "the model has {} vertices; the limit is {}", vertices, limits::vertices);
    if (indices > limits::indices)
        fail(at, "the model has {} indices; the limit is {}", indices, limits::indices);
}

uint8_t* allocateGeometry(Model& model) {
    uint64_t size = 0;
    for (VertexStream& stream : model.streams) {
        stream.offset = size;
        size += roundUp(sizeof(float) * stream.components * model.vertexCount, 16);
    }
    model.indexOffset = size;
    const WritableBlob geometry = allocateBlob(size + sizeof(uint32_t) * model.indexCount);
    std::memset(geometry.bytes, 0, geometry.blob.size());
    model.geometry = geometry.blob;
    return geometry.bytes;
}

Model packMeshes(std::span<const Mesh> meshes) {
    Model model = layOut(meshes);
    uint8_t* geometry = allocateGeometry(model);
    const auto fill = [&](std::string_view semantic, uint32_t index, const auto& read) {
        fillStream(meshes, model.findStream(semantic, index), geometry, read);
    };
    fill("POSITION", 0, [](const Vertex& vertex) { return vertex.position; });
    fill("NORMAL", 0, [](const Vertex& vertex) { return vertex.normal; });
    fill("TEXCOORD", 0, [](const Vertex& vertex) { return vertex.uv[0]; });
    fill("TEXCOORD", 1, [](const Vertex& vertex) { return vertex.uv[1]; });
    fill("TANGENT", 0, [](const Vertex& vertex) { return vertex.tangent; });
    fill("BINORMAL", 0, binormalOf);
    fill("COLOR", 0, [](const Vertex& vertex) { return vertex.color; });

    uint32_t firstVertex = 0;
    uint32_t written = 0;
    uint8_t* indices = geometry + model.indexOffset;
    for (const Mesh& mesh : meshes) {
        addPart(model, mesh, written);
        for (const uint32_t index : mesh.indices)
            storeAt(indices + sizeof(uint32_t) * written++, firstVertex + index);
        firstVertex += static_cast<uint32_t>(mesh.vertices.size());
    }
    return model;
}

const VertexStream* Model::findStream(std::string_view semantic, uint32_t index) const {
    for (const VertexStream& stream : streams)
        if (stream.semantic == semantic && stream.index == index)
            return &stream;
    return nullptr;
}

std::span<const float> Model::floatsOf(const VertexStream& stream) const {
    return {reinterpret_cast<const float*>(geometry.data() + stream.offset),
            size_t{stream.components} * vertexCount};
}

std::span<const uint32_t> Model::indices() const {
    return {reinterpret_cast<const uint32_t*>(geometry.data() + indexOffset), indexCount};
}

} // namespace fxlab
